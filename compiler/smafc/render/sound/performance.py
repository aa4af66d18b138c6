"""What sounds when. Files and the page both play this. Times are in seconds."""

from __future__ import annotations

from bisect import bisect_right
from functools import cache, partial

from smafc.formats.smaf import voices
from smafc.formats.smaf.setup_messages import voice_message
from smafc.render.sound.controls import Channel, first_after, master_volumes, seconds
from smafc.render.sound.curves import GENERAL_MIDI, PHONE, Curves, chip_place, squared
from smafc.render.sound.patches import Patch, patch_for
from smafc.render.sound.samples import Clip, clips_of
from smafc.render.sound.steps import FADE_SECONDS
from smafc.render.sound.strikes import Strike, steal_voices
from smafc.score.graphics import Display
from smafc.score.marks import Point
from smafc.score.parts import Control, Note, Part, Program
from smafc.score.song import Score
from smafc.score.sounds import Drum, Sample, Voice
from smafc.source.diagnostics import Report
from smafc.source.tuples import NamedTuple

Sound = Patch | Clip
PHONES = ("ma2", "ma3", "ma5")


class Track(NamedTuple):
    """A part's strikes, in order of time, and the channel that they go through."""

    part: Part
    channel: Channel
    strikes: list[Strike]


class Performance(NamedTuple):
    """A whole song. It plays from `start`, and only what rings on is heard after `end`."""

    tracks: list[Track]
    sounds: list[Sound]
    start: float
    end: float

    @property
    def seconds(self) -> float:
        """How long it lasts, with the last releases."""
        stops = (strike.stop for track in self.tracks for strike in track.strikes)
        return max(self.end, max(stops, default=0)) - self.start


def span(score: Score) -> tuple[float, float]:
    """The start and stop points, or else the two ends of the song."""
    points = {point.kind: seconds(score, point.time) for point in score.marks_of(Point)}
    ends = [seconds(score, score.length)]
    ends += (
        float(item.time + item.life) / 1000
        for item in score.screen.items
        if isinstance(item, Display)
    )
    return points.get("start", 0), points.get("stop", max(ends))


def _voice_and_pitch(note: Note, part: Part, programs: list[Program]) -> tuple[Voice, int]:
    if isinstance(note.sound, Drum) and not note.sound.voice.pcm:
        return note.sound.voice, note.sound.pitch
    if part.drums:
        _, drum_voices = voices.library()
        return drum_voices[note.key], note.key
    index = bisect_right(programs, note.time, key=lambda program: program.time)
    if index and (own := programs[index - 1].voice) and not own.pcm:
        return own, note.key
    program_voices, _ = voices.library()
    return program_voices[programs[index - 1].number if index else 0], note.key


class _Performer:
    """Makes each part's track, and numbers the sounds that they use."""

    def __init__(self, score: Score, target: str) -> None:
        self.score = score
        self.curves: Curves = PHONE if target in PHONES else GENERAL_MIDI
        self.always_mono = target == "ma2"
        self.start, self.end = span(score)
        self.master_volumes = master_volumes(score)
        self.sounds: list[Sound] = []
        self.patch_number = cache(self._add_patch)
        self.seconds = cache(partial(seconds, score))
        self.clip_numbers: dict[int, range] = {}  # by the identity of the sample

    def _add_patch(self, voice: Voice, pitch: int) -> int:
        self.sounds.append(patch_for(voice, pitch))
        return len(self.sounds) - 1

    def _layers(
        self, note: Note, part: Part, programs: list[Program]
    ) -> list[tuple[int, float, float | None]]:
        """The number, gain and place of each sound that the note starts."""
        if not isinstance(note.sound, Sample):
            voice, pitch = _voice_and_pitch(note, part, programs)
            place = None if voice.pan is None else chip_place(voice.pan)
            return [(self.patch_number(voice, pitch), self.curves.velocity(note.velocity), place)]
        if id(note.sound) not in self.clip_numbers:
            first = len(self.sounds)
            self.sounds += clips_of(note.sound)
            self.clip_numbers[id(note.sound)] = range(first, len(self.sounds))
        numbers = self.clip_numbers[id(note.sound)]
        places = [-1, 1] if len(numbers) == 2 else [None]
        gain = squared(note.velocity)
        return [(number, gain, place) for number, place in zip(numbers, places, strict=True)]

    def track(self, part: Part) -> Track:
        score = self.score
        sharing = [other for other in score.parts if other.channel == part.channel]
        settings = [setting for other in sharing for setting in other.settings]
        settings = sorted([*self.master_volumes, *settings], key=lambda setting: setting.time)
        programs = [setting for setting in settings if isinstance(setting, Program)]
        controls = [setting for setting in settings if isinstance(setting, Control)]
        channel = Channel(controls, score, self.curves)
        onsets = sorted(self.seconds(note.time) for other in sharing for note in other.notes)
        strikes = []
        for note in part.notes:
            start, end = self.seconds(note.time), self.seconds(note.end)
            if not self.start <= start < self.end:
                continue
            release = channel.key_up(start, end)
            if not part.drums:
                release = channel.pedal_up(release)
            cut = channel.silenced(start)
            release = min(release, cut, self.end)
            if self.always_mono or (channel.mono.at(start) and not part.drums):
                taken_over = first_after(onsets, start)
                if taken_over < self.end:
                    cut = min(cut, taken_over)
            for number, gain, pan in self._layers(note, part, programs):
                stop = min(start + self.sounds[number].seconds(release - start), cut + FADE_SECONDS)
                strikes.append(Strike(start, end, release, stop, note.key, gain, number, pan))
        steal_voices(strikes)
        return Track(part, channel, strikes)


def perform(score: Score, target: str) -> Performance:
    """The score was read from a file for this target, whose player it is to sound like."""
    performer = _Performer(score, target)
    tracks = [performer.track(part) for part in score.parts if part.notes]
    return Performance(tracks, performer.sounds, performer.start, performer.end)


def report_stand_ins(score: Score, report: Report) -> None:
    """Say which of the file's own sounds cannot be played."""
    raw = filter(None, (voice_message(data) for data, _ in score.smaf.setup))
    if any(voice.pcm for voice in score.voices) or any(voice.is_pcm for voice in raw):
        report.note(score.at, "FM voices from smafc's bank stand in for this file's PCM voices")
    if any(sample.coding == "twinvq" for sample in score.samples):
        report.warning(score.at, "TwinVQ samples are silent, because there is no decoder for them")
