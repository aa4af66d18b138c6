"""The optimiser's passes over parts that are already in milliseconds.

The other named passes are choices of coding, and live with the bytes that they choose.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import groupby

from smafc.lower.build import EXACT_MS, Build
from smafc.lower.devices import Device, exceeds
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Program, Setting
from smafc.score.time import MILLISECOND, Time, nearest

# Each of these simply holds its last value. Sustain does not: off and on at once is a new pedal.
LEVELS = (parts.MODULATION, parts.VOLUME, parts.PAN, parts.EXPRESSION, parts.BEND)
RAMP_GAP_MS = 100  # Steps further apart than this are not a ramp.


def _is_level(setting: Setting) -> bool:
    return isinstance(setting, Control) and setting.number in LEVELS


def overridden_controllers(settings: list[Setting], device: Device, build: Build) -> list[Setting]:
    """Of the values that one controller gets in one tick, only the last is heard."""
    last = {(s[0], s[1]): i for i, s in enumerate(settings) if _is_level(s)}
    return [s for i, s in enumerate(settings) if not _is_level(s) or last[s[0], s[1]] == i]


def redundant_controllers(settings: list[Setting], device: Device, build: Build) -> list[Setting]:
    """A value that is in force already. A default counts only if a loop would come back to it."""
    final = parts.DEFAULTS | {s.number: s.value for s in settings if isinstance(s, Control)}
    state = {n: value for n, value in parts.DEFAULTS.items() if device.reset and final[n] == value}
    kept = []
    for setting in settings:
        if isinstance(setting, Control) and setting.number in parts.DEFAULTS:
            if state.get(setting.number) == setting.value:
                continue
            state[setting.number] = setting.value
        elif isinstance(setting, Control) and setting.number == parts.RESET_CONTROLLERS:
            state = {n: value for n, value in state.items() if n in (parts.VOLUME, parts.PAN)}
        kept.append(setting)
    return kept


def thin_ramps(settings: list[Setting], device: Device, build: Build) -> list[Setting]:
    """With a tolerance of n ms, a ramp may lag by n of its 127 steps. Its last value is kept."""
    if build.tolerance <= EXACT_MS:
        return settings
    dropped = set()
    for number in LEVELS:
        own = [
            (i, s) for i, s in enumerate(settings) if isinstance(s, Control) and s.number == number
        ]
        slack, held = build.tolerance * (128 if number == parts.BEND else 1), None
        for (i, step), (_, following) in zip(own, own[1:], strict=False):  # noqa: RUF007
            if (
                held is not None
                and abs(step.value - held) <= slack
                and following.time - step.time <= RAMP_GAP_MS
            ):
                dropped.add(i)
            else:
                held = step.value
    return [setting for i, setting in enumerate(settings) if i not in dropped]


SETTING_PASSES: list[Callable[[list[Setting], Device, Build], list[Setting]]] = [
    overridden_controllers,
    thin_ramps,
    redundant_controllers,
]


def tidy_settings(everyone: list[Part], device: Device, build: Build) -> None:
    """A channel has one state, so where two parts set it they are left alone."""
    for part in everyone:
        if (
            part.settings
            and sum(bool(other.settings) for other in everyone if other.channel == part.channel)
            == 1
        ):
            for step in SETTING_PASSES:
                part.settings = (
                    step(part.settings, device, build)
                    if step.__name__ in build.passes
                    else part.settings
                )


def event_order(notes: list[Note]) -> list[Note]:
    """Orders each chord so that as few notes as possible need a velocity of their own."""
    if len({note.velocity for note in notes}) < 2:
        return notes
    chords = [list(chord) for _, chord in groupby(notes, key=lambda note: note.time)]
    ordered: list[Note] = []
    for chord, following in zip(chords, [*chords[1:], []], strict=True):
        if len(chord) > 1:
            before, after = (
                ordered[-1].velocity if ordered else None,
                {note.velocity for note in following},
            )
            chord.sort(
                key=lambda note: (note.velocity != before, note.velocity in after, note.velocity)
            )
        ordered += chord
    return ordered


def gate_rounding(
    exact: list[Part], timed: list[Part], base: int, end: int, device: Device, build: Build
) -> None:
    """Rounds each note's length and not its end, so that equal notes get equal bytes."""
    clock, unit = cache(build.score.tempo_map.clock), base * MILLISECOND
    gate = cache(lambda length: max(nearest(length, unit), 1) * base)
    changes: list[tuple[Note, Time]] = []
    for old, new in zip(exact, timed, strict=True):
        # A note must not run on under a change of instrument.
        if not (old.overlap or any(isinstance(s, Program) and s.time for s in old.settings)):
            for a, b in zip(old.notes, new.notes, strict=True):
                if (
                    (until := b.time + gate(clock(a.end) - clock(a.time))) != b.end
                    and until <= end
                    and b.end > b.time
                ):
                    changes.append((b, b.end))
                    b.end = until
    crowded = changes and any(
        exceeds(
            [note for part in timed if part.drums == drums for note in part.notes],
            device.limits.get(kind, 0),
        )
        for drums, kind in ((False, "fm_notes"), (True, "drum_notes"))
        if kind in device.limits
    )
    for note, was in changes if crowded else ():  # Then a tick's overlap could cost a voice.
        note.end = min(note.end, was)
