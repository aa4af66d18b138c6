"""Chooses each sample's coding and rate: the best that the target allows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import attrgetter

from smafc.formats.smaf.waves import BITS, TRACK_RATES, family
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.polyphony import bar_at, first_too_many
from smafc.lower.timeline import TimedNote
from smafc.score.sounds import READY_CODED, Sample
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

HIGHEST_RATE = 48000
ANY_RATE = (1000, 65535)
STREAM_RATE_STEPS = range(4000, HIGHEST_RATE + 1, 250)  # tried when waves must shrink
CHUNK_BYTES = 16  # a wave's header, with some to spare


class Wave(NamedTuple):
    """A sample as the file holds it."""

    number: int
    coding: str
    rate: int
    stereo: bool
    in_audio_track: bool  # or else it is a stream of the score track
    track: int = 0  # of the audio tracks
    data: bytes = b""
    cut_ms: int | None = None  # No hit plays more of it than this. None if one plays it all.

    @property
    def family(self) -> str:
        """The coding's name without its digits."""
        return family(self.coding)

    @property
    def channels(self) -> int:
        return 2 if self.stereo else 1

    @property
    def bytes_a_second(self) -> int:
        return self.rate * BITS[self.coding] * self.channels // 8

    @property
    def is_copied(self) -> bool:
        return self.coding in READY_CODED


Plan = dict[Sample, Wave]


def plan_waves(
    hits: list[TimedNote], gate_base: int, device: Device, build: Build, room: int | None
) -> Plan:
    """All but the places and the data. `hits` are the samples' notes, and `room` the bytes left."""
    samples = list(dict.fromkeys(hit.sound for hit in hits if isinstance(hit.sound, Sample)))
    budget = device.limits.get("stream_bytes")
    plan = {}
    for sample in samples:
        share = budget
        if budget and _has_company(sample, hits):
            share = budget // device.limits["streams"]
        wave = _plan(sample, share, device, build)
        longest = max(hit.end - hit.tick for hit in hits if hit.sound is sample)
        is_cut = longest + gate_base < sample.ms  # by more than rounding
        if is_cut and not wave.is_copied:
            wave = wave._replace(cut_ms=max(longest, gate_base))
        plan[sample] = wave
    if device.handy and device.phone:
        plan = _at_one_rate(plan, build)
    if build.highest_rate:
        coded = [sample for sample, wave in plan.items() if not wave.is_copied]
        plan = _capped(plan, coded, build.highest_rate)
    if room is not None:
        plan = _shrink(plan, room, device)
    if not device.phone:
        plan = _at_their_tracks_rates(plan)
    if budget:
        _check_budget(hits, plan, budget, build)
    return plan


def _has_company(sample: Sample, hits: list[TimedNote]) -> bool:
    """Whether the sample ever plays together with another hit."""
    if not first_too_many(hits, 1):
        return False
    own = [hit for hit in hits if hit.sound is sample]
    return any(a is not b and a.tick < b.end and b.tick < a.end for a in own for b in hits)


def _plan(sample: Sample, share: int | None, device: Device, build: Build) -> Wave:
    """`share` is how many bytes a second the sample may stream."""
    recording, coding, stereo = sample.recording, sample.coding or "adpcm", sample.stereo
    if device.phone and coding not in device.codings:
        if coding == "twinvq":
            message = f"target {build.target} cannot play TwinVQ"
            raise Fault(sample.at, message, "target smaf can hold it")
        build.lost(sample.at, f"coding {coding}", "the sample is coded as ADPCM")
        coding = "adpcm"
    # A stereo wave that is already coded for a phone is taken to be meant for it.
    is_for_phone = recording.kind == "adpcm" and sample.track is None and not device.handy
    if device.phone and stereo and not is_for_phone:
        build.lost(sample.at, "stereo samples", "it is mixed to mono")
        stereo = False
    if coding in READY_CODED:
        rate, stereo = _own_rate(sample), recording.channels > 1
        return Wave(sample.number, coding, rate, stereo, in_audio_track=True)
    in_audio_track = device.handy or (sample.needs_audio_track and not device.phone)
    if in_audio_track and coding.startswith("offset"):
        build.lost(sample.at, f"coding {coding} in an audio track", "it is coded as signed PCM")
        coding = coding.replace("offset", "pcm")
    wave = Wave(sample.number, coding, sample.rate, stereo, in_audio_track)
    return wave._replace(rate=_best_rate(sample, wave, share, device, build))


def _own_rate(sample: Sample) -> int:
    """A file that is copied as it is must have one of the audio track's rates."""
    rate = sample.recording.rate
    if rate == 11000:  # TwinVQ counts in kHz.
        return 11025
    if rate not in TRACK_RATES:
        hint = f"code the file at one of {', '.join(map(str, TRACK_RATES))}"
        raise Fault(sample.at, f"SMAF has no code for a rate of {rate} Hz", hint)
    return rate


def _best_rate(sample: Sample, wave: Wave, share: int | None, device: Device, build: Build) -> int:
    lowest, highest = device.codings.get(wave.coding, ANY_RATE)
    rates: Sequence[int] = range(lowest, highest + 1)
    if wave.in_audio_track:
        rates = [rate for rate in TRACK_RATES if rate in rates]
    if sample.rate in rates:
        return sample.rate
    wanted = sample.rate or min(sample.recording.rate, HIGHEST_RATE)
    if share and not sample.rate:
        wanted = min(wanted, share * 8 // BITS[wave.coding] // wave.channels)
    rate = next((rate for rate in rates if rate >= wanted), rates[-1])
    if sample.rate:
        hint = f"the sample is coded at {rate} Hz"
        build.lost(sample.at, f"{wave.coding} at {sample.rate} Hz", hint)
    return rate


def _at_one_rate(plan: Plan, build: Build) -> Plan:
    """A phone plays one audio track, which has one rate."""
    asked = [wave.rate for sample, wave in plan.items() if sample.rate]
    rate = min(asked, default=max(wave.rate for wave in plan.values()))
    for sample, wave in plan.items():
        if sample.rate and wave.rate > rate:
            build.lost(sample.at, "samples at different rates", f"all are coded at {rate} Hz")
    return {sample: wave._replace(rate=rate) for sample, wave in plan.items()}


def _at_their_tracks_rates(plan: Plan) -> Plan:
    """A sample that names a track and no rate takes the rate of the others there."""
    changed = {}
    for sample, wave in plan.items():
        if sample.track is not None and not sample.rate and not wave.is_copied:
            sharing = [other for other in plan if other.track == sample.track]
            asked = [plan[other].rate for other in sharing if other.rate]
            rate = asked[0] if asked else max(plan[other].rate for other in sharing)
            changed[sample] = wave._replace(rate=rate)
    return plan | changed


def _capped(plan: Plan, samples: Iterable[Sample], ceiling: int) -> Plan:
    in_track = max((rate for rate in TRACK_RATES if rate <= ceiling), default=TRACK_RATES[0])
    capped = {}
    for sample in samples:
        wave = plan[sample]
        highest = in_track if wave.in_audio_track else ceiling
        capped[sample] = wave._replace(rate=min(wave.rate, highest))
    return plan | capped


def _size(plan: Plan) -> int:
    sizes = (
        int((wave.cut_ms or sample.ms) * wave.bytes_a_second // 1000)
        for sample, wave in plan.items()
    )
    return sum(sizes) + CHUNK_BYTES * len(plan)


def _shrink(plan: Plan, room: int, device: Device) -> Plan:
    """Lower the rates that the song leaves open until the waves fit, if they can."""
    free = [sample for sample, wave in plan.items() if not sample.rate and not wave.is_copied]
    if device.handy and device.phone and len(free) < len(plan):
        return plan
    for ceiling in reversed(TRACK_RATES if device.handy else STREAM_RATE_STEPS):
        if _size(plan) <= room:
            break
        plan = _capped(plan, free, ceiling)
    return plan


def _check_budget(hits: list[TimedNote], plan: Plan, budget: int, build: Build) -> None:
    playing: list[TimedNote] = []
    for hit in sorted(hits, key=attrgetter("tick")):
        playing = [other for other in playing if other.end > hit.tick] + [hit]
        total = sum(plan[n.sound].bytes_a_second for n in playing if isinstance(n.sound, Sample))
        if total > budget:
            message = (
                f"the samples in {bar_at(build, hit.tick)} need {total:,} bytes a second, but"
                f" {build.target} streams {budget:,}"
            )
            hint = "lower their rate, or leave it out to get the best that fits"
            build.report.warning(hit.at, message, hint)
            return
