"""Score tracks in Handy Phone Standard, for MA-2."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest

from smafc.formats.smaf import handy_events, voices
from smafc.formats.smaf.handy_events import BANK, DRUM_BANK, LOWEST_C, MAX_SHIFT, PROGRAM, SHIFT
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.sequence import Event, lay_out
from smafc.lower.build import Build
from smafc.lower.devices import Device, bar_at, part_names
from smafc.lower.lanes import Lane, Patch, Sounding, spread
from smafc.lower.time_base import Timed
from smafc.media.binary import chunk
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Part, Program
from smafc.score.sounds import Drum, Sample
from smafc.source.diagnostics import Fault

YAMAHA_VOICE = b"\x43\x03"
LONGEST_EXCLUSIVE = 254


def score_tracks(timed: Timed, device: Device, build: Build, fold: bool, needed: bool) -> bytes:
    """`needed` asks for a track even if there are no notes, because the file has no other."""
    notes = [sounding for part in timed.parts for sounding in _soundings(part, timed.parts)]
    controls, exclusives = _settings(timed.parts, device, build)
    if not (notes or exclusives or needed):
        return b""
    slots = _slots(notes, device, build)
    lanes = spread(notes, build)
    setup = _setup(slots, build)
    tracks = b""
    for track in range(max((lane.number // 4 for lane in lanes), default=0) + 1):
        own = [lane for lane in lanes if lane.number // 4 == track]
        events = [*exclusives] if not track else []
        for lane in own:
            events += _lane_events(lane, slots, controls, timed, build)
        sequence = lay_out(events, handy_sequence.coding(timed.base), timed, build, fold)
        status = sum(_status(lane) << 12 - 4 * (lane.number % 4) for lane in own)
        body = bytes(
            [0, sequence.kind, TIME_BASES[timed.base], TIME_BASES[timed.gate_base]]
        ) + status.to_bytes(2, "big")
        body += (
            sequence.seek_chunk(b"MspI")
            + (b"" if track else chunk(b"Mtsu", setup))
            + chunk(b"Mtsq", sequence.data)
        )
        tracks += chunk(b"MTR" + bytes([track + 1]), body)
    return tracks


def _status(lane: Lane) -> int:
    part = lane.notes[0].part
    return bool(part.key_control) << 3 | part.vibrate << 2 | part.role


def _soundings(part: Part, everyone: list[Part]) -> Iterator[Sounding]:
    programs, drums = voices.library()
    sharing = [
        other for other in everyone if (other.channel, other.drums) == (part.channel, part.drums)
    ]
    changes = sorted(
        (s for other in sharing for s in other.settings if isinstance(s, Program)),
        key=lambda s: s.time,
    )
    times = [change.time for change in changes]
    patches = [
        Patch(programs[0], False, 0),
        *(Patch(s.voice or programs[s.number], False, s.number) for s in changes),
    ]
    for note in part.notes:
        if not part.drums:
            yield Sounding(note, part, patches[bisect_right(times, note.time)])
        elif not isinstance(note.sound, Sample):
            yield Sounding(
                note,
                part,
                Patch(note.sound.voice if note.sound else drums[note.key], True, note.key),
            )


def _settings(
    everyone: list[Part], device: Device, build: Build
) -> tuple[dict[int, list[Control]], list[Event]]:
    """The controls of each channel of the score, and the exclusive messages."""
    obeyed = {*handy_events.CONTROLS} - ({parts.BEND} if device.phone else set())
    controls: dict[int, list[Control]] = defaultdict(list)
    exclusives = []
    for part in everyone:
        if part.led:
            build.lost(part.at, "a part's led")
        # The controls of a part that plays only samples are for the audio track.
        own_track = part.notes and all(isinstance(note.sound, Sample) for note in part.notes)
        for setting in part.settings:
            if own_track and isinstance(setting, Control):
                continue
            if isinstance(setting, Exclusive):
                if len(setting.data) > LONGEST_EXCLUSIVE or (
                    device.phone and setting.data[:2] != YAMAHA_VOICE
                ):
                    build.lost(setting.at, "this system exclusive message")
                else:
                    exclusives.append(
                        Event(int(setting.time), handy_events.exclusive(setting.data))
                    )
            elif isinstance(setting, Control):
                if setting.number in obeyed:
                    controls[part.channel].append(setting)
                elif setting.number == parts.RESET_CONTROLLERS:
                    controls[part.channel] += (
                        setting._replace(number=n, value=parts.DEFAULTS[n])
                        for n in (parts.MODULATION, parts.EXPRESSION)
                    )
                elif setting.value != parts.DEFAULTS.get(setting.number, 0):
                    build.lost(setting.at, parts.control_name(setting.number))
    for own in controls.values():
        own.sort(key=lambda control: control.time)
    return controls, exclusives


def _slots(notes: list[Sounding], device: Device, build: Build) -> dict[Patch, tuple[int, int]]:
    """The bank and program of each patch. When there are too many, those of one voice share."""
    firsts: dict[Patch, Sounding] = {}
    for sounding in sorted(notes, key=lambda s: s.note.time):
        firsts.setdefault(sounding.patch, sounding)
    limit = device.limits["voices"]
    spare = limit - len({patch[:2] for patch in firsts})
    slots: dict[Patch, tuple[int, int]] = {}
    for patch, (note, _, _) in firsts.items():
        twin = next((other for other in slots if other[:2] == patch[:2]), None)
        if twin and spare <= 0:
            slots[patch] = slots[twin]
            continue
        spare -= bool(twin)
        taken = set(slots.values())
        if len(taken) == limit:
            names = part_names(sounding.part for sounding in firsts.values())
            message = (
                f"{bar_at(build, note.time)} needs one more than the {limit} voices that"
                f" {build.target} holds ({names})"
            )
            raise Fault(note.at, message, "each instrument and each drum is a voice; use fewer")
        banks = (
            DRUM_BANK * patch.drum + (bank + (patch.voice.bank or 0)) % 128 for bank in range(128)
        )
        slots[patch] = next(
            (bank, patch.program) for bank in banks if (bank, patch.program) not in taken
        )
    # A phone refuses a score that defines no voice.
    return slots or {Patch(voices.library()[0][0], False, 0): (0, 0)}


def _setup(slots: dict[Patch, tuple[int, int]], build: Build) -> bytes:
    defined = {place: patch.voice for patch, place in slots.items()}
    messages = [
        YAMAHA_VOICE + bytes([i, *place]) + voices.handy_body(voice, build)
        for i, (place, voice) in enumerate(defined.items())
    ]
    for data, at in build.score.smaf.setup:
        if len(data) > LONGEST_EXCLUSIVE or data.startswith(b"\x43\x79"):
            build.lost(at, "a setup message for another chip")
        else:
            messages.append(data)
    return b"".join(map(handy_events.exclusive, messages))


def octave_shifts(keys: list[int]) -> list[int]:
    """The shift for each key, with the fewest changes: always take the one that lasts longest."""
    octaves = [(key - LOWEST_C - 1) // 12 for key in keys]
    shifts: list[int] = []
    while len(shifts) < len(keys):
        start = len(shifts)

        def reach(shift: int, start: int = start) -> int:
            return next(
                (i for i in range(start, len(keys)) if not 0 <= octaves[i] - shift <= 3), len(keys)
            )

        # A channel starts unshifted, which costs nothing.
        shift = (
            0
            if not start and reach(0)
            else max(sorted(range(-MAX_SHIFT, MAX_SHIFT + 1), key=abs), key=reach)
        )
        shifts += [shift] * (reach(shift) - start)
    return shifts


class _LaneState:
    """What has been sent on a channel, so that only changes are."""

    def __init__(self, slot: int, shorten: bool) -> None:
        self.slot, self.shorten = slot, shorten
        self.events: list[Event] = []
        self.controls = dict(parts.DEFAULTS)
        self.settings = {BANK: 0, SHIFT: 0}

    def set(self, ms: int, kind: int, value: int, anyway: bool = False) -> bool:
        if changed := anyway or self.settings.get(kind) != value:
            self.settings[kind] = value
            self.events.append(Event(ms, handy_events.setting(self.slot, kind, value)))
        return changed

    def follow(self, ms: int, state: dict[int, int], velocity: int) -> None:
        # Velocity and expression both act by their square, so they simply multiply.
        wanted = state | {parts.EXPRESSION: round(state[parts.EXPRESSION] * velocity / 127)}
        for number, value in wanted.items():
            if self.controls[number] != value:
                self.events.append(
                    Event(ms, handy_events.control(self.slot, number, value, self.shorten))
                )
        self.controls = wanted


def _lane_events(
    lane: Lane,
    slots: dict[Patch, tuple[int, int]],
    controls: dict[int, list[Control]],
    timed: Timed,
    build: Build,
) -> list[Event]:
    out = _LaneState(lane.number % 4, "short_forms" in build.passes)
    keys = [
        note.sound.pitch if isinstance(note.sound, Drum) else note.key for note, _, _ in lane.notes
    ]
    shifts = (
        octave_shifts(keys)
        if "octave_shifts" in build.passes
        else [octave_shifts([key])[0] for key in keys]
    )
    states = {
        channel: _states(controls[channel])
        for channel in {part.channel for _, part, _ in lane.notes}
    }
    for i, ((note, part, patch), key, shift, following) in enumerate(
        zip_longest(lane.notes, keys, shifts, lane.notes[1:])
    ):
        times, values = states[part.channel]
        start, until = int(note.time), following.note.time if following else timed.end
        # A part's own channel follows its controls from the start; one that it borrows, from now.
        since = 0 if not i and lane.number == part.channel else start
        first = bisect_right(times, since) - 1
        for j in range(first, max(bisect_left(times, until), first + 1)):
            out.follow(max(times[j], since), values[j], note.velocity)
        bank, program = slots[patch]
        out.set(start, PROGRAM, program, anyway=out.set(start, BANK, bank))
        out.set(start, SHIFT, shift if shift >= 0 else 0x80 - shift)
        octave, semitone = divmod(key - LOWEST_C - 1 - 12 * shift, 12)
        data = bytes([out.slot << 6 | octave << 4 | semitone + 1])
        out.events.append(Event(start, data, handy_sequence.gate(note, note.end, timed.gate_base)))
    return out.events


def _states(controls: list[Control]) -> tuple[list[int], list[dict[int, int]]]:
    """The times at which a channel's controls change, and all their values from each on."""
    states = {0: dict(parts.DEFAULTS)}
    state = states[0]
    for control in controls:
        state = states[int(control.time)] = state | {control.number: control.value}
    return list(states), list(states.values())
