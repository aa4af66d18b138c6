"""A part's settings, with ramps for runs of values, and none that changes nothing."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from smafc.decompile.statements import NAMES, settings_of
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Setting
from smafc.score.record import replace
from smafc.score.time import QUARTER, Time
from smafc.source.tuples import NamedTuple
from smafc.tidy.text.short_names import short_setting
from smafc.tidy.text.strikes import Beats, Strike
from smafc.transcribe.durations import value_or_fraction

EFFECTS = (91, 93, 94, 71, 74)  # the depths of effects, and the filter
SMOOTH = {*NAMES, *EFFECTS} - {parts.SUSTAIN}
NOT_VALUES = {
    *(parts.BANK, parts.BANK_FINE, parts.DATA, parts.DATA_FINE),
    *range(96, 102),  # the choice of a parameter, and steps of its value
    *range(parts.ALL_SOUND_OFF, parts.POLY + 1),
}
RESET = (parts.MODULATION, parts.EXPRESSION, parts.SUSTAIN, parts.BEND)  # by controller 121
STEPS_A_BEAT, BEND_STEPS_A_BEAT = 2, 4
LONGEST_PAUSE = QUARTER // 2  # between the values of one run
RINGING = QUARTER // 2  # how long a note is still heard after its end
LONGEST_RUN = 256
SHORTEST_RAMP = 4  # values
TOLERANCE = 12
TOLERANCES = {parts.BEND: 1024, parts.MODULATION: 32, parts.PAN: 20} | dict.fromkeys(EFFECTS, 24)
OUT_OF_TUNE = 256  # A bend that stays must be nearer than this.
UNSAID = {93: 0, 94: 0, 71: 64, 74: 64}  # where those effects start


class Statement(NamedTuple):
    """What stands among the notes at a written time."""

    time: Time
    text: str
    shift: Time = 0


def statements_of(
    part: Part, strikes: list[Strike], beats: Beats, sharing: list[Part]
) -> list[Statement]:
    """`sharing` are all the parts on its channel."""
    others = [other for other in sharing if other.name != part.name]
    alone = not any(other.settings for other in others)
    first = min((own.notes[0].time for own in [part, *others] if own.notes), default=0)
    if alone:
        settings = [
            s for s, _ in _changes([(s, True) for s in _from_the_start(part.settings, first)])
        ]
    else:
        channel = [(s, own is part) for own in [*others, part] for s in own.settings]
        channel.sort(key=lambda pair: pair[0].time)
        settings = [setting for setting, is_own in _changes(channel) if is_own]
    runs: dict[int, list[Control]] = defaultdict(list)
    switches: list[Setting] = []
    for setting in settings:
        if isinstance(setting, Control) and setting.number in SMOOTH:
            runs[setting.number].append(setting)
        else:
            switches.append(setting)
    found = list(_switches(replace(part, settings=switches), strikes, beats, alone))
    resets = any(isinstance(s, Control) and s.number == parts.RESET_CONTROLLERS for s in switches)
    for number, controls in runs.items():
        if not others and not resets:
            controls = _heard(controls, part.notes)
        if controls:
            found += _curve(controls, beats, alone and not (resets and number in RESET))
    return sorted(found, key=lambda statement: statement.time)


def _from_the_start(settings: list[Setting], first_note: Time) -> list[Setting]:
    """What is set before the first note is set at once, and only to its last value."""
    opening: dict[tuple[str, int], Setting] = {}
    for index, setting in enumerate(s for s in settings if s.time <= first_note):
        slot = ("other", index)
        if isinstance(setting, Control) and setting.number not in NOT_VALUES:
            slot = ("controller", setting.number)
        elif isinstance(setting, parts.Program):
            slot = ("program", 0)
        opening.pop(slot, None)
        opening[slot] = setting._replace(time=0)
    return [*opening.values(), *(s for s in settings if s.time > first_note)]


def _changes(settings: list[tuple[Setting, bool]]) -> Iterator[tuple[Setting, bool]]:
    """Each is paired with whether it is the part's own."""
    values = parts.DEFAULTS | UNSAID | {parts.AFTERTOUCH: 0}
    for setting, is_own in settings:
        if isinstance(setting, Control):
            if setting.number == parts.RESET_CONTROLLERS:
                if not setting.time and all(values[n] == parts.DEFAULTS[n] for n in RESET):
                    continue
                for number in RESET:
                    values[number] = parts.DEFAULTS[number]
            elif setting.number not in NOT_VALUES:
                if setting.number == parts.SUSTAIN:
                    setting = setting._replace(value=127 if setting.value >= 64 else 0)
                if values.get(setting.number) == setting.value:
                    continue
                values[setting.number] = setting.value
        yield setting, is_own


def _heard(controls: list[Control], notes: list[Note]) -> list[Control]:
    """What is set in a silence is set at the next note, and only to its last value."""
    onsets = [note.time for note in notes]
    ends = list(accumulate((note.end for note in notes), max))
    heard: dict[Time, Control] = {}
    for control in controls:
        index = bisect_left(onsets, control.time)
        if not index or control.time < ends[index - 1] + RINGING:
            heard[control.time] = control
        elif index < len(onsets):
            heard[onsets[index]] = control._replace(time=onsets[index])
    return list(heard.values())


def _switches(part: Part, strikes: list[Strike], beats: Beats, alone: bool) -> Iterator[Statement]:
    """A change of instrument stands at the first note that it is for."""
    played = sorted(strikes, key=lambda strike: strike.time + strike.shift)
    onsets = [strike.time + strike.shift for strike in played]
    in_force = {"bank": "bank 0 0", "bend_range": "bend_range 2"}
    if part.drums:
        del in_force["bank"]
    else:
        in_force["instrument"] = "instrument piano"
    for direction in settings_of(part):
        word, text = direction.text.split()[0], short_setting(direction.text)
        if alone and word in ("instrument", "bank", "bend_range"):
            if in_force.get(word) == text:
                continue
            in_force[word] = text
        if direction.text.startswith(("control 0 ", "control 32 ", "sysex")):
            in_force.pop("bank", None)
        if direction.text.startswith(("control 6 ", "rpn")):
            in_force.pop("bend_range", None)
        if word in ("bank", "control", "sysex"):
            in_force.pop("instrument", None)  # It may be chosen again from another bank.
        index = bisect_left(onsets, direction.time)
        if direction.time and word in ("instrument", "bank") and index < len(played):
            yield Statement(played[index].time, text, min(played[index].shift, 0))
        else:
            yield Statement(beats.snap(direction.time, 4), text)


def _curve(controls: list[Control], beats: Beats, alone: bool) -> Iterator[Statement]:
    """`alone` says that nothing else changes this controller."""
    number = controls[0].number
    name = NAMES.get(number, f"control {number}")
    centre = parts.BEND_CENTER if number == parts.BEND else 0
    tolerance = TOLERANCES.get(number, TOLERANCE)
    steps = BEND_STEPS_A_BEAT if number == parts.BEND else STEPS_A_BEAT
    in_force = parts.DEFAULTS.get(number) if alone else None
    found: dict[Time, str] = {}
    for run in _runs(controls):
        for line in _straight_lines(run, tolerance):
            first, last = line[0], line[-1]
            start, end = (beats.snap(control.time, steps) for control in (first, last))
            moves = abs(last.value - first.value) > tolerance // 2
            if len(line) >= SHORTEST_RAMP and end > start and moves:
                span = value_or_fraction(end - start)
                found[start] = f"{name} {first.value - centre} to {last.value - centre} over {span}"
                in_force = last.value
                continue
            for control in line:
                comes_home = control is run[-1] and control.value == parts.DEFAULTS.get(number)
                least = 1 if comes_home or not control.time or not control.value else tolerance
                if not control.time and number != parts.BEND:
                    least = tolerance // 2 if control.value else 1
                if number == parts.BEND and control is run[-1]:
                    least = min(least, OUT_OF_TUNE)
                if in_force is None or abs(control.value - in_force) >= least:
                    time = beats.snap(control.time, steps)
                    found[time] = f"{name} {control.value - centre}"
                    in_force = control.value if alone else None
    said = f"{name} {parts.DEFAULTS[number] - centre}" if number in parts.DEFAULTS else ""
    for time, text in found.items():
        if text != said or not alone or " to " in text:
            yield Statement(time, text)
        said = f"{name} {text.split()[-3]}" if " to " in text else text


def _runs(controls: list[Control]) -> list[list[Control]]:
    runs: list[list[Control]] = []
    for control in controls:
        near = runs and control.time - runs[-1][-1].time <= LONGEST_PAUSE
        if near and len(runs[-1]) < LONGEST_RUN:
            runs[-1].append(control)
        else:
            runs.append([control])
    return runs


def _straight_lines(run: list[Control], tolerance: int) -> list[list[Control]]:
    """Parts it where it is furthest from a straight line. Neighbours share that value."""
    first, last = run[0], run[-1]
    if len(run) < 3 or first.time == last.time:
        return [run]
    slope = (last.value - first.value) / (last.time - first.time)
    errors = [abs(first.value + slope * (c.time - first.time) - c.value) for c in run]
    if max(errors) <= tolerance:
        return [run]
    corner = errors.index(max(errors))
    return _straight_lines(run[: corner + 1], tolerance) + _straight_lines(run[corner:], tolerance)
