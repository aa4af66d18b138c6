"""What sounds when. Files and the page both play this. Times are in seconds."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from smafc.formats.smaf.setup_messages import voice_message
from smafc.render.sound.controls import Channel, first_after, master_volumes, seconds
from smafc.render.sound.curves import GENERAL_MIDI, PHONE, Curves, chip_place, squared
from smafc.render.sound.patches import Patch, fm_patch, pcm_patch
from smafc.render.sound.pcm_waves import wave_of
from smafc.render.sound.samples import RECORDING_GAIN, Clip, clips_of
from smafc.render.sound.slurs import slurred_runs, tuning_of
from smafc.render.sound.steps import FADE_SECONDS
from smafc.render.sound.strikes import Strike, Written, steal_voices
from smafc.render.sound.voicing import Voicing
from smafc.score.graphics import Display
from smafc.score.marks import Point
from smafc.score.parts import Control, Note, Part, Program
from smafc.score.song import Score
from smafc.score.sounds import Sample, Voice
from smafc.source.diagnostics import Report
from smafc.source.tuples import NamedTuple

Sound = Patch | Clip
PHONES = ("ma2", "ma3", "ma5", "phrase")
MONOPHONIC = ("ma2", "phrase")
WITH_NARROW_KEYS = ("ma3", "ma5", "phrase")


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


def _lasting(sound: Sound, start: float, release: float, channel: Channel) -> float:
    """How long a note sounds, if nothing cuts it off."""
    lasting = sound.seconds(release - start)
    if isinstance(sound, Clip) or not sound.pcm or sound.pcm.loops:
        return lasting
    (oscillator,) = sound.oscillators
    return min(lasting, channel.bent_seconds(start, sound.pcm.end / oscillator.hz) + FADE_SECONDS)


class _Performer:
    """Makes each part's track, and numbers the sounds that they use."""

    def __init__(self, score: Score, target: str) -> None:
        self.score = score
        self.curves: Curves = PHONE if target in PHONES else GENERAL_MIDI
        self.always_mono = target in MONOPHONIC
        self.has_narrow_keys = target in WITH_NARROW_KEYS
        self.start, self.end = span(score)
        self.master_volumes = master_volumes(score)
        self.sounds: list[Sound] = []
        self.patch_number = cache(self._add_patch)
        self.wave_of = cache(wave_of)
        self.seconds = cache(partial(seconds, score))
        self.clip_numbers: dict[int, range] = {}  # by the identity of the sample

    def _add_patch(self, voice: Voice, key: float) -> int:
        if pcm := voice.pcm:
            wave = self.wave_of(pcm.recording, pcm.rom, int(pcm.loop), int(pcm.end), self.score.at)
            self.sounds.append(pcm_patch(voice, key, wave))
        else:
            self.sounds.append(fm_patch(voice, key))
        return len(self.sounds) - 1

    def _layers(self, note: Note, voicing: Voicing) -> list[tuple[int, float, float | None]]:
        """The number, gain and place of each sound that the note starts."""
        if not isinstance(note.sound, Sample):
            voice, key = voicing.voice_and_key(note)
            place = None if voice.pan is None else chip_place(voice.pan)
            gain = self.curves.velocity(note.velocity) * (RECORDING_GAIN if voice.pcm else 1)
            return [(self.patch_number(voice, key), gain, place)]
        if id(note.sound) not in self.clip_numbers:
            first = len(self.sounds)
            self.sounds += clips_of(note.sound)
            self.clip_numbers[id(note.sound)] = range(first, len(self.sounds))
        numbers = self.clip_numbers[id(note.sound)]
        places = [-1, 1] if len(numbers) == 2 else [None]
        gain = squared(note.velocity)
        return [(number, gain, place) for number, place in zip(numbers, places, strict=True)]

    def _strikes(
        self, run: list[Note], voicing: Voicing, channel: Channel, onsets: list[float]
    ) -> Iterator[Strike]:
        """What a note starts, which goes on through those that it is slurred into."""
        written = [Written(self.seconds(n.time), self.seconds(n.end), n.key) for n in run]
        (start, end, key), last = written[0], written[-1]
        release = channel.key_up(start, last.end)
        if not voicing.drums:
            release = channel.pedal_up(release)
        cut = channel.silenced(start)
        release = min(release, cut, self.end)
        if self.always_mono or (channel.mono.at(start) and not voicing.drums):
            taken_over = first_after(onsets, last.start)
            if taken_over < self.end:
                cut = min(cut, taken_over)
        tuning, slurs = tuning_of(run, written, voicing), tuple(written[1:])
        for number, gain, pan in self._layers(run[0], voicing):
            lasting = _lasting(self.sounds[number], start, release, channel)
            stop = min(start + lasting, cut + FADE_SECONDS)
            yield Strike(start, end, release, stop, key, gain, number, pan, tuning, slurs)

    def track(self, part: Part) -> Track:
        score = self.score
        sharing = [other for other in score.parts if other.channel == part.channel]
        settings = [setting for other in sharing for setting in other.settings]
        settings = sorted([*self.master_volumes, *settings], key=lambda setting: setting.time)
        programs = [setting for setting in settings if isinstance(setting, Program)]
        controls = [setting for setting in settings if isinstance(setting, Control)]
        channel = Channel(controls, score, self.curves)
        onsets = sorted(self.seconds(note.time) for other in sharing for note in other.notes)
        notes = [note for note in part.notes if self.start <= self.seconds(note.time) < self.end]
        voicing = Voicing(part.drums, programs, self.has_narrow_keys)
        strikes: list[Strike] = []
        for run in slurred_runs(notes, voicing):
            strikes += self._strikes(run, voicing, channel, onsets)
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
    if any(voice.is_pcm for voice in raw):
        message = "smafc's bank stands in for the PCM voices whose layout is not known"
        report.note(score.at, message)
    for flaw in sorted({voice.pcm.flaw for voice in score.voices if voice.pcm} - {""}):
        report.note(score.at, f"a built-in sound stands in for a PCM voice, since {flaw}")
    if any(sample.coding == "twinvq" for sample in score.samples):
        report.warning(score.at, "TwinVQ samples are silent, because there is no decoder for them")
