"""One channel of a SMAF/Phrase file to a part."""

from __future__ import annotations

from itertools import islice

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.handy_events import LOWEST_C, MAX_SHIFT
from smafc.formats.smaf.phrase_events import HIGH_REGISTER, KEY_ON, LOW_REGISTER
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Program
from smafc.score.record import field, record
from smafc.score.sweeps import RawPitch, Step, Sweep
from smafc.transform.beat import MS


@record
class _Sound:
    """A note as it is read, in milliseconds."""

    start: int
    end: int | None  # None while raw pitch holds it, with no gate running
    key: int
    program: Program
    slurred: bool = False
    pitches: dict[int, RawPitch] = field(default_factory=dict)  # by time


class Channel:
    """Follows one channel's events. A sound that raw pitch starts becomes a note too."""

    def __init__(self, number: int, programs: list[Program], state: ReaderState) -> None:
        self.programs, self.state = programs, state
        self.part = Part("", state.at, number, monophonic=True)
        self.sounds: list[_Sound] = []
        self.voice = self.octave_shift = self.gate_end = 0
        self.registers: dict[int, int] = {}

    def shift_octaves(self, value: int) -> None:
        down, octaves = divmod(value, 128)
        if octaves > MAX_SHIFT:
            octaves = 0
        self.octave_shift = -octaves if down else octaves

    def control(self, ms: int, number: int, value: int) -> None:
        self.part.settings.append(Control(ms * MS, number, value, self.state.at))

    def bend_range(self, ms: int, semitones: int) -> None:
        for number, value in ((parts.RPN, 0), (parts.RPN_FINE, 0), (parts.DATA, semitones)):
            self.control(ms, number, value)

    def note(self, ms: int, pitch: int, gate: int) -> None:
        if not gate:
            self.state.left_out("notes with a gate of 0, which are silent")
            return
        if last := self._sounding(ms):
            last.end, last.slurred = ms, ms < self.gate_end
        octave, semitone = divmod(pitch, 16)
        key = LOWEST_C + 12 * (octave + self.octave_shift) + semitone
        self.gate_end = ms + gate
        self.sounds.append(_Sound(ms, self.gate_end, min(max(key, 0), 127), self._program()))

    def write_register(self, ms: int, register: int, value: int) -> None:
        self.registers[register] = value
        if len(self.registers) < 2:
            return
        high, low = self.registers[HIGH_REGISTER], self.registers[LOW_REGISTER]
        sound = self._sounding(ms)
        if not high & KEY_ON:
            if sound:
                sound.end = ms
                self._take_back_slur(ms)
            return
        pitch = RawPitch(block=high >> 2 & 7, number=(high & 3) << 8 | low)
        if not sound:
            end = self.gate_end if ms < self.gate_end else None
            sound = _Sound(ms, end, round(pitch.key), self._program())
            self.sounds.append(sound)
        sound.pitches[ms] = pitch

    def _take_back_slur(self, ms: int) -> None:
        """A note does not pass into one that is released as it starts."""
        for sound in islice(reversed(self.sounds), 1, None):
            if sound.end != ms or not sound.slurred:
                break
            sound.slurred = False

    def _sounding(self, ms: int) -> _Sound | None:
        if self.sounds and (self.sounds[-1].end is None or self.sounds[-1].end > ms):
            return self.sounds[-1]
        return None

    def _program(self) -> Program:
        if self.voice < len(self.programs):
            return self.programs[self.voice]
        self.state.listing.object_to("a note uses a voice that VOIC does not define")
        return Program(0, 0, self.state.at)

    def finish(self, length: int) -> Part:
        """The end of the phrase cuts off every note."""
        part, program = self.part, None
        part.settings = [setting for setting in part.settings if setting.time < length * MS]
        heard = self._heard(length)
        starts = [*(sound.start for sound, _ in heard), length]
        for (sound, end), until in zip(heard, starts[1:], strict=True):
            if sound.program != program:
                program = sound.program
                part.settings.append(program._replace(time=sound.start * MS if part.notes else 0))
            note = Note(sound.start * MS, end * MS, sound.key, 127, self.state.at)
            note.slurred = sound.slurred and end < length
            steps = _steps(sound.pitches, sound.start, end)
            release = _steps(sound.pitches, end, until)
            if steps or release or end == sound.start:
                note.sweep = Sweep(steps, release, note.key, note.at)
            part.notes.append(note)
        return part

    def _heard(self, length: int) -> list[tuple[_Sound, int]]:
        """The sounds that become notes, and their ends."""
        heard: list[tuple[_Sound, int]] = []
        last_at = {sound.start: sound for sound in self.sounds if sound.start < length}
        for start, sound in last_at.items():  # It takes over from any other in its tick.
            end = length if sound.end is None else min(sound.end, length)
            if end == start and sound.pitches and heard:
                dying, _ = heard[-1]  # Raw pitch that is released at once only retunes it.
                dying.pitches |= sound.pitches
            else:
                heard.append((sound, end))
        return heard


def _steps(pitches: dict[int, RawPitch], start: int, end: int) -> tuple[Step, ...]:
    """The changes within a stretch, timed from its start."""
    steps: list[Step] = []
    for ms, pitch in pitches.items():
        if start <= ms < end and not (steps and steps[-1].pitch == pitch):
            steps.append(Step(ms - start, pitch))
    return tuple(steps)
