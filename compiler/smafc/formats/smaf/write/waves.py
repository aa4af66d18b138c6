"""Chooses each sample's number, coding and rate: the best that the target allows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import attrgetter

from smafc.formats.smaf.waves import BITS, TRACK_RATES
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
STREAM_KEYS = 32  # Only so many keys start streams.
AUDIO_TRACK_WAVES = 62
CHUNK_BYTES = 16  # a wave's header, with some to spare


class Wave(NamedTuple):
    """A sample as the file holds it."""

    number: int
    coding: str
    rate: int
    stereo: bool
    data: bytes = b""
    cut_ms: int | None = None  # No hit plays more of it than this. None if one plays it all.

    @property
    def family(self) -> str:
        """The coding's name without its digits."""
        return self.coding.rstrip("0123456789")

    @property
    def channels(self) -> int:
        return 2 if self.stereo else 1

    @property
    def bytes_a_second(self) -> int:
        return self.rate * BITS[self.coding] * self.channels // 8

    @property
    def in_audio_track(self) -> bool:
        return self.coding in READY_CODED


Plan = dict[Sample, Wave]


def plan_waves(
    hits: list[TimedNote], gate_base: int, device: Device, build: Build, room: int | None
) -> Plan:
    """Everything but the data. `hits` are the notes of samples, and `room` the bytes left."""
    samples = list(dict.fromkeys(hit.sound for hit in hits if isinstance(hit.sound, Sample)))
    numbers = _numbers(samples, device, build)
    budget = device.limits.get("stream_bytes")
    plan = {}
    for sample in samples:
        share = budget
        if budget and _has_company(sample, hits):
            share = budget // device.limits["streams"]
        wave = _plan(sample, numbers[sample], share, device, build)
        longest = max(hit.end - hit.tick for hit in hits if hit.sound is sample)
        is_cut = longest + gate_base < sample.ms  # by more than rounding
        if is_cut and not wave.in_audio_track:
            wave = wave._replace(cut_ms=max(longest, gate_base))
        plan[sample] = wave
    if device.handy and device.phone:
        plan = _at_one_rate(plan, build)
    if build.highest_rate:
        ceiling = build.highest_rate
        if device.handy:
            ceiling = max(rate for rate in TRACK_RATES if rate <= ceiling)
        plan = _capped(plan, [s for s, wave in plan.items() if not wave.in_audio_track], ceiling)
    if room is not None:
        plan = _shrink(plan, room, device)
    if budget:
        _check_budget(hits, plan, budget, build)
    return plan


def _has_company(sample: Sample, hits: list[TimedNote]) -> bool:
    """Whether the sample ever plays together with another hit."""
    if not first_too_many(hits, 1):
        return False
    own = [hit for hit in hits if hit.sound is sample]
    return any(a is not b and a.tick < b.end and b.tick < a.end for a in own for b in hits)


def _numbers(samples: list[Sample], device: Device, build: Build) -> dict[Sample, int]:
    if device.handy:
        most, highest = device.waves, AUDIO_TRACK_WAVES
    else:
        most = highest = min(device.waves, STREAM_KEYS)
    if len(samples) > most:
        message = f"the song plays {len(samples)} samples, but {build.target} holds {most}"
        raise Fault(samples[most].at, message)
    numbers: dict[Sample, int] = {}
    for sample in sorted(samples, key=lambda sample: not sample.number):
        number = sample.number or min(set(range(1, highest + 1)) - set(numbers.values()))
        if number in numbers.values() or number > highest:
            message = (
                f"wave number {number} is taken, or above the {highest} that {build.target} has"
            )
            raise Fault(sample.at, message)
        numbers[sample] = number
    return numbers


def _plan(sample: Sample, number: int, share: int | None, device: Device, build: Build) -> Wave:
    """`share` is how many bytes a second the sample may stream."""
    recording, coding, stereo = sample.recording, sample.coding or "adpcm", sample.stereo
    if device.phone and coding not in device.codings:
        if coding == "twinvq":
            message = f"target {build.target} cannot play TwinVQ"
            raise Fault(sample.at, message, "target smaf can hold it")
        build.lost(sample.at, f"coding {coding}", "the sample is coded as ADPCM")
        coding = "adpcm"
    # A stereo wave that is already coded for a phone is taken to be meant for it.
    if device.phone and stereo and (device.handy or recording.kind != "adpcm"):
        build.lost(sample.at, "stereo samples", "it is mixed to mono")
        stereo = False
    if coding in READY_CODED:
        return Wave(number, coding, _own_rate(sample), recording.channels > 1)
    if device.handy and coding.startswith("offset"):
        build.lost(sample.at, f"coding {coding} in an audio track", "it is coded as signed PCM")
        coding = coding.replace("offset", "pcm")
    wave = Wave(number, coding, sample.rate, stereo)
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
    if device.handy:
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
    for sample in plan:
        if sample.rate > rate:
            build.lost(sample.at, "samples at different rates", f"all are coded at {rate} Hz")
    return {sample: wave._replace(rate=rate) for sample, wave in plan.items()}


def _capped(plan: Plan, samples: Iterable[Sample], ceiling: int) -> Plan:
    return plan | {s: plan[s]._replace(rate=min(plan[s].rate, ceiling)) for s in samples}


def _size(plan: Plan) -> int:
    sizes = (
        int((wave.cut_ms or sample.ms) * wave.bytes_a_second // 1000)
        for sample, wave in plan.items()
    )
    return sum(sizes) + CHUNK_BYTES * len(plan)


def _shrink(plan: Plan, room: int, device: Device) -> Plan:
    """Lower the rates that the song leaves open until the waves fit, if they can."""
    free = [sample for sample, wave in plan.items() if not sample.rate and not wave.in_audio_track]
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
