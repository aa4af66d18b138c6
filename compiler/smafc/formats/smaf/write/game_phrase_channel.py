"""The events of one SMAF/Phrase channel."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from smafc.formats.smaf import handy_events
from smafc.formats.smaf import phrase_events as phrase
from smafc.formats.smaf.handy_events import LOWEST_C, SHIFT
from smafc.formats.smaf.numbers import MAX_SHORT
from smafc.formats.smaf.write.game_phrase_notes import MODES
from smafc.formats.smaf.write.handy_channel import DOWNWARD, octave_shifts
from smafc.formats.smaf.write.sequence import Event
from smafc.lower.build import Build
from smafc.lower.lanes import Lane, Patch
from smafc.lower.slurred_lanes import slurs_into
from smafc.lower.timeline import TimedControl, TimedExclusive, TimedNote, TimedPart, Timeline
from smafc.score import parts
from smafc.score.sweeps import HIGHEST_HZ, RawPitch
from smafc.score.time import nearest
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

LONGEST_MS = MAX_SHORT * phrase.TICK_MS  # of a gate
BEND_RANGE = parts.DATA  # It stands among the controllers under the number that sets it.
FIRST_VALUES = {
    BEND_RANGE: phrase.USUAL_BEND_RANGE,
    **{number: value for number, value in parts.DEFAULTS.items() if number != parts.SUSTAIN},
}
RESET = (parts.MODULATION, parts.EXPRESSION, parts.BEND)  # by controller 121

Controls = dict[int, int]  # the value of each controller


class History(NamedTuple):
    """The times at which a channel's controls change, and all their values from each on."""

    ticks: list[int]
    states: list[Controls]


def history_of(sharing: list[TimedPart], build: Build) -> History:
    """For the parts of one channel. It reports the settings that a phrase lacks."""
    state = FIRST_VALUES
    states = {0: state}
    parameter: Controls = {}  # the choice of an RPN
    for setting in sorted((s for part in sharing for s in part.settings), key=lambda s: s.tick):
        if isinstance(setting, TimedExclusive):
            build.lost(setting.at, "this system exclusive message")
        elif isinstance(setting, TimedControl):
            state = states[setting.tick] = state | _changes(setting, parameter, build)
    return History(list(states), list(states.values()))


def _changes(control: TimedControl, parameter: Controls, build: Build) -> Controls:
    number, value = control.number, control.value
    if number in (parts.RPN, parts.RPN_FINE):
        parameter[number] = value
    elif number in (parts.NRPN, parts.NRPN_FINE):
        parameter.clear()
    elif number == parts.RESET_CONTROLLERS:
        return {number: parts.DEFAULTS[number] for number in RESET}
    elif number == parts.DATA:
        if parameter != {parts.RPN: 0, parts.RPN_FINE: 0}:
            build.lost(control.at, parts.control_name(number))
            return {}
        if value > phrase.WIDEST_BEND_RANGE:
            build.lost(control.at, f"a bend range above {phrase.WIDEST_BEND_RANGE}")
        return {BEND_RANGE: min(value, phrase.WIDEST_BEND_RANGE)}
    elif number in FIRST_VALUES:
        return {number: value}
    elif value and number not in MODES + parts.SILENCERS:  # Those have acted on the notes.
        build.lost(control.at, parts.control_name(number))
    return {}


def _volume(controls: Controls, velocity: int) -> int:
    """All three act by their square, so they simply multiply. A faint note stays audible."""
    level = controls[parts.VOLUME] * controls[parts.EXPRESSION] * velocity
    if not level:
        return 0
    return max(nearest(level, 127 * 127), 1)


def _modulation(value: int) -> int:
    """The nearest depth that has a code. Only 0 turns it off."""
    if not value:
        return 0
    _, depths = phrase.SHORT_CONTROLS[parts.MODULATION]
    return min(depths[1:], key=lambda depth: abs(depth - value))


def _stored(controls: Controls, velocity: int) -> Controls:
    """The values as the file has them."""
    return {
        parts.VOLUME: _volume(controls, velocity),
        parts.PAN: controls[parts.PAN],
        parts.MODULATION: _modulation(controls[parts.MODULATION]),
        BEND_RANGE: controls[BEND_RANGE],
        parts.BEND: min(nearest(controls[parts.BEND], 128), 127),
    }


class _ChannelWriter:
    """Remembers what has been sent on a channel, so that only changes are."""

    def __init__(self, channel: int, build: Build) -> None:
        self.channel, self.build = channel, build
        self.events: list[Event] = []
        self.controls = _stored(FIRST_VALUES, 127)
        self.voice = self.shift = 0
        self.registers: dict[int, int] = {}

    def _send(self, ms: int, kind: int, value: int) -> None:
        self.events.append(Event(ms, handy_events.setting(self.channel, kind, value)))

    def _control(self, number: int, value: int) -> bytes:
        if number == BEND_RANGE:
            return handy_events.exclusive(phrase.BEND_RANGE + bytes([self.channel, value]))
        mark, values = phrase.SHORT_CONTROLS.get(number, (0, []))
        if value in values:
            return bytes([0, self.channel << 6 | mark | values.index(value) + 1])
        return handy_events.setting(self.channel, phrase.CONTROLS[number], value)

    def follow(self, ms: int, controls: Controls, velocity: int) -> None:
        wanted = _stored(controls, velocity)
        for number, value in wanted.items():
            if self.controls[number] != value:
                self.events.append(Event(ms, self._control(number, value)))
        self.controls = wanted

    def play(self, note: TimedNote, voice: int, shift: int, overlaps: bool) -> None:
        if voice != self.voice:
            self._send(note.tick, phrase.VOICE, voice)
        if shift != self.shift:
            self._send(note.tick, SHIFT, shift if shift >= 0 else DOWNWARD | -shift)
        self.voice, self.shift = voice, shift
        gate = (note.end - note.tick) // phrase.TICK_MS + overlaps
        if gate > MAX_SHORT:
            seconds = (note.end - note.tick) / 1000
            message = f"this note lasts {seconds:.0f} s, but a phrase holds {LONGEST_MS // 1000} s"
            raise Fault(note.at, message, "split it, and join the pieces: c1(slur) c")
        octave, semitone = divmod(note.key - LOWEST_C - 1 - 12 * shift, 12)
        pitch = bytes([self.channel << 6 | octave << 4 | semitone + 1])
        self.events.append(Event(note.tick, pitch, gate))

    def sweep(self, note: TimedNote, until: int) -> None:
        """`until` is when the channel plays its next note, or the phrase ends."""
        sweep = note.written.sweep
        if not sweep:
            return
        if sweep.goes_too_high_on(note.key):
            self.build.lost(sweep.at, f"a sweep above {HIGHEST_HZ} Hz", "it goes no higher")
        steps, release, _, at = sweep.on_key(note.key)
        has_length = note.written.end > note.written.time
        end = note.end if has_length else note.tick
        last = None
        for ms, pitch in steps:
            if (ms == 0 or note.tick + ms < end) and pitch != last:
                self._retune(note.tick + ms, pitch)
                last = pitch
        if not has_length and not (release and release[0].ms == 0):
            self._release(end)  # No gate is so short.
        for ms, pitch in release:
            if end + ms < until:
                self._retune(end + ms, pitch)  # Only with the key on is a pitch taken.
                self._release(end + ms)
        if steps and note.tick + steps[-1].ms > end:
            length = end - note.tick
            message = f"this sweep lasts {steps[-1].ms:,} ms, but its note ends after {length:,}"
            self.build.report.warning(at, message, "the rest of it is left out")
        if release and end + release[-1].ms >= until:
            message = "this sweep's release runs into the next note, or past the end"
            self.build.report.warning(at, message, "the rest of it is left out")

    def _release(self, ms: int) -> None:
        """It acts only once both halves are set."""
        high = self.registers.get(phrase.HIGH_REGISTER, 0)
        self._write(ms, phrase.HIGH_REGISTER, high & ~phrase.KEY_ON)
        if phrase.LOW_REGISTER not in self.registers:
            self._write(ms, phrase.LOW_REGISTER, 0)

    def _retune(self, ms: int, pitch: RawPitch) -> None:
        """Any write acts, so a half that is right already is left out.

        The high half goes first: while its key is off, the low one would release the note.
        """
        high, low = divmod(pitch.number, 256)
        wanted = {
            phrase.HIGH_REGISTER: phrase.KEY_ON | pitch.block << 2 | high,
            phrase.LOW_REGISTER: low,
        }
        changed = [half for half in wanted if self.registers.get(half) != wanted[half]]
        for register in changed or [phrase.LOW_REGISTER]:
            self._write(ms, register, wanted[register])

    def _write(self, ms: int, register: int, value: int) -> None:
        message = phrase.RAW_PITCH + bytes([register + self.channel, value])
        self.events.append(Event(ms, handy_events.exclusive(message)))
        self.registers[register] = value


def lane_events(
    lane: Lane,
    voices: dict[Patch, int],
    histories: dict[int, History],
    timeline: Timeline,
    build: Build,
) -> list[Event]:
    """`histories` are those of each channel of the score."""
    writer = _ChannelWriter(lane.number, build)
    shifts = octave_shifts([patched.note.key for patched in lane.notes])
    for index, patched in enumerate(lane.notes):
        note, part, patch = patched
        following = lane.notes[index + 1] if index + 1 < len(lane.notes) else None
        ticks, states = histories[part.channel]
        # A part's own channel follows its controls from the start; one that it borrows, from now.
        since = timeline.start if index == 0 and lane.owner == part.channel else note.tick
        first = bisect_right(ticks, since) - 1
        until = following.note.tick if following else timeline.stop
        beyond = bisect_left(ticks, until)
        for change in range(first, beyond):
            writer.follow(max(ticks[change], since), states[change], note.velocity)
        overlaps = following is not None and slurs_into(patched, following)
        writer.play(note, voices[patch], shifts[index], overlaps)
        writer.sweep(note, until)
    return writer.events
