"""Shares a score out between a SoundFont, for General MIDI's sounds, and the synthesiser."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cache, partial

from smafc.media.fluid import Player
from smafc.render.job import Job
from smafc.render.sound.controls import master_volumes, seconds
from smafc.render.sound.curves import squared
from smafc.render.sound.performance import span
from smafc.render.sound.voicing import is_playable
from smafc.score import parts
from smafc.score.parts import Control, Note, Part, Program
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.source.tuples import NamedTuple

KIT_BANK = 128
RELEASE, SETTING, STRIKE = range(3)  # the order of events at one time
SHORTEST_NOTE = 0.002  # seconds
Preset = tuple[int, int]  # its bank and its program


class Event(NamedTuple):
    """A call to the player, in seconds from the start point."""

    time: float
    order: int
    call: Callable[[], object]


class Sharing:
    """`events` are for the player, in order. `rest` is the score without their notes."""

    def __init__(self, job: Job, player: Player) -> None:
        self.job, self.score, self.player = job, job.score, player
        self.start, self.end = span(job.score)
        self.has_preset = cache(partial(player.select, 0))
        self.events: list[Event] = []
        self.rest: Score = replace(job.score, parts=[self._share(p) for p in job.score.parts])
        if not any(event.order == STRIKE for event in self.events):
            message = "the SoundFont plays none of this song's notes"
            hint = "it does not replace samples or a file's own voices, and ma2 has only its own"
            job.report.warning(job.score.at, message, hint)
        self.events += self._master_events()
        self.events.sort(key=lambda event: (event.time, event.order))

    def _time(self, time: float) -> float:
        return min(max(time, self.start), self.end) - self.start

    def _share(self, part: Part) -> Part:
        """The part with only the notes that are left to the synthesiser."""
        sharing = [other for other in self.score.parts if other.channel == part.channel]
        settings = sorted((s for other in sharing for s in other.settings), key=lambda s: s.time)
        programs = list(_programs(settings))
        left = []
        for note in part.notes:
            index = bisect_right(programs, note.time, key=lambda found: found[1].time)
            bank, program = programs[index - 1] if index else (0, Program(0, 0, part.at))
            if not _is_own(note, part, program) and (preset := self._preset(part, bank, program)):
                self._add_note(note, part.channel, preset)
            else:
                left.append(note)
        for setting in part.settings:
            if isinstance(setting, Control) and (call := self._control(part.channel, setting)):
                self.events.append(
                    Event(self._time(seconds(self.score, setting.time)), SETTING, call)
                )
        return replace(part, notes=left)

    def _preset(self, part: Part, bank: int, program: Program) -> Preset | None:
        """A missing variation or kit gives way to the standard one."""
        choices = [(bank, program.number), (0, program.number)]
        if part.drums:
            choices = [(KIT_BANK, program.number), (KIT_BANK, 0)]
        for preset in choices:
            if self.has_preset(*preset):
                return preset
        what = "drum kit" if part.drums else f"instrument {program.number + 1}"
        message = f"the SoundFont has no {what}, so smafc's own bank plays it"
        self.job.report.warning(self.score.at, message, once=message)
        return None

    def _add_note(self, note: Note, channel: int, preset: Preset) -> None:
        start = seconds(self.score, note.time)
        if not self.start <= start < self.end:
            return
        player, start = self.player, self._time(start)
        end = max(self._time(seconds(self.score, note.end)), start + SHORTEST_NOTE)
        self.events += [
            Event(start, STRIKE, partial(player.select, channel, *preset)),
            Event(start, STRIKE, partial(player.synth.noteon, channel, note.key, note.velocity)),
            Event(end, RELEASE, partial(player.synth.noteoff, channel, note.key)),
        ]

    def _control(self, channel: int, control: Control) -> Callable[[], object] | None:
        synth = self.player.synth
        if control.number == parts.BEND:
            return partial(synth.pitch_bend, channel, control.value - parts.BEND_CENTER)
        # FluidSynth would take a change of mode for a new grouping of all its channels.
        if control.number < parts.OMNI_OFF:
            return partial(synth.cc, channel, control.number, control.value)
        return None

    def _master_events(self) -> Iterator[Event]:
        synth, score = self.player.synth, self.score
        volumes = [(0.0, score.smaf.master_volume)]
        volumes += [(seconds(score, each.time), each.value) for each in master_volumes(score)]
        for time, volume in volumes:
            call = partial(synth.setting, "synth.gain", float(squared(volume)))
            yield Event(self._time(time), SETTING, call)
        for channel in {part.channel for part in score.parts}:
            yield Event(self._time(self.end), SETTING, partial(synth.cc, channel, parts.SUSTAIN, 0))


def _is_own(note: Note, part: Part, program: Program) -> bool:
    """Whether the file brings the note's sound with it."""
    if isinstance(note.sound, Sample):
        return True
    if note.sound:
        return is_playable(note.sound.voice)
    return not part.drums and program.voice is not None and is_playable(program.voice)


def _programs(settings: list[parts.Setting]) -> Iterator[tuple[int, Program]]:
    """Each change of instrument, with the bank that is selected then."""
    bank = 0
    for setting in settings:
        if isinstance(setting, Control) and setting.number == parts.BANK:
            bank = setting.value
        elif isinstance(setting, Program):
            yield bank, setting
