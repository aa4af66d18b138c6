"""Samples to wave data, at the best rate that the target allows."""

from __future__ import annotations

from typing import NamedTuple

from smafc.formats.smaf.waves import BITS, READY_CODED, TRACK_RATES
from smafc.lower.build import Build
from smafc.lower.devices import Device, bar_at, most_at_once
from smafc.score.parts import Note
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault

HIGHEST_RATE = 48000


class Wave(NamedTuple):
    number: int
    coding: str
    rate: int
    stereo: bool
    data: bytes = b""

    @property
    def bytes_a_second(self) -> int:
        return self.rate * BITS[self.coding] * (1 + self.stereo) // 8

    @property
    def in_audio_track(self) -> bool:
        return self.coding in READY_CODED


def plan_waves(
    notes: list[Note], device: Device, build: Build, room: int | None
) -> dict[Sample, Wave]:
    """Everything but the data. `notes` are those of samples, and `room` the bytes that are left."""
    samples = list(dict.fromkeys(note.sound for note in notes if isinstance(note.sound, Sample)))
    numbers = _numbers(samples, device, build)
    budget = device.limits.get("stream_bytes")
    plan = {}
    for sample in samples:
        share = None
        if budget:
            own = [note for note in notes if note.sound is sample]
            share = budget // min(_company(own, notes), device.limits["streams"])
        plan[sample] = _plan(sample, numbers[sample], share, device, build)
    if device.handy and device.phone and plan:  # One audio track has one rate.
        rate = min(
            [wave.rate for sample, wave in plan.items() if sample.rate]
            or [max(w.rate for w in plan.values())]
        )
        for sample in (s for s in samples if s.rate > rate):
            build.lost(sample.at, "samples at different rates", f"all are coded at {rate} Hz")
        plan = {sample: wave._replace(rate=rate) for sample, wave in plan.items()}
    if build.highest_rate:
        ceiling = max(
            r
            for r in (TRACK_RATES if device.handy else [build.highest_rate])
            if r <= build.highest_rate
        )
        plan = {
            s: w if w.in_audio_track else w._replace(rate=min(w.rate, ceiling))
            for s, w in plan.items()
        }
    plan = _shrink(plan, room, device) if room is not None else plan
    if budget:
        _check_budget(notes, plan, budget, build)
    return plan


def _company(own: list[Note], notes: list[Note]) -> int:
    """1 if a sample always plays alone, else 2."""
    if most_at_once(notes, 1)[0] < 2:
        return 1
    return 1 + any(a is not b and a.time < b.end and b.time < a.end for a in own for b in notes)


def _numbers(samples: list[Sample], device: Device, build: Build) -> dict[Sample, int]:
    numbers: dict[Sample, int] = {}
    most = device.waves if device.handy else min(device.waves, 32)  # Only 32 keys start streams.
    if len(samples) > most:
        raise Fault(
            samples[most].at,
            f"the song plays {len(samples)} samples, but {build.target} holds {most}",
        )
    top = 62 if device.handy else most
    for sample in sorted(samples, key=lambda sample: not sample.number):
        number = sample.number or min(set(range(1, top + 1)) - set(numbers.values()))
        if number in numbers.values() or number > top:
            raise Fault(
                sample.at,
                f"wave number {number} is taken, or above the {top} that {build.target} has",
            )
        numbers[sample] = number
    return numbers


def _plan(sample: Sample, number: int, share: int | None, device: Device, build: Build) -> Wave:
    recording, coding, stereo = sample.recording, sample.coding or "adpcm", sample.stereo
    if device.phone and coding not in device.codings:
        if coding == "twinvq":
            raise Fault(
                sample.at, f"target {build.target} cannot play TwinVQ", "target smaf can hold it"
            )
        build.lost(sample.at, f"coding {coding}", "the sample is coded as ADPCM")
        coding = "adpcm"
    # A stereo wave that is already coded for a phone is taken to be meant for it.
    if device.phone and stereo and (device.handy or recording.kind != "adpcm"):
        build.lost(sample.at, "stereo samples", "it is mixed to mono")
        stereo = False
    if coding in READY_CODED:
        if (rate := 11025 if recording.rate == 11000 else recording.rate) not in TRACK_RATES:
            raise Fault(
                sample.at,
                f"SMAF has no code for a rate of {rate} Hz",
                f"code the file at one of {', '.join(map(str, TRACK_RATES))}",
            )
        return Wave(number, coding, rate, recording.channels > 1)
    if device.handy and coding.startswith("offset"):
        build.lost(sample.at, f"coding {coding} in an audio track", "it is coded as signed PCM")
        coding = coding.replace("offset", "pcm")
    low, high = device.codings.get(coding, (1000, 65535))
    rates = (
        [rate for rate in TRACK_RATES if low <= rate <= high]
        if device.handy
        else range(low, high + 1)
    )
    wave = Wave(number, coding, sample.rate, stereo)
    if sample.rate in rates:
        return wave
    best = min(sample.rate or recording.rate, high if sample.rate else HIGHEST_RATE)
    if share and not sample.rate:
        best = min(best, share * 8 // BITS[coding] // (1 + stereo))
    rate = next((r for r in rates if r >= best), rates[-1])
    if sample.rate:
        build.lost(sample.at, f"{coding} at {sample.rate} Hz", f"the sample is coded at {rate} Hz")
    return wave._replace(rate=rate)


def _size(plan: dict[Sample, Wave]) -> int:
    return sum(int(sample.ms * wave.bytes_a_second // 1000) + 16 for sample, wave in plan.items())


def _shrink(plan: dict[Sample, Wave], room: int, device: Device) -> dict[Sample, Wave]:
    """Lower the rates that the song leaves open until the waves fit, if they can."""
    free = [sample for sample, wave in plan.items() if not sample.rate and not wave.in_audio_track]
    if device.handy and len(free) < len(plan) and device.phone:
        return plan
    for ceiling in reversed(TRACK_RATES if device.handy else range(4000, HIGHEST_RATE + 1, 250)):
        if _size(plan) <= room:
            break
        plan = plan | {s: plan[s]._replace(rate=min(plan[s].rate, ceiling)) for s in free}
    return plan


def _check_budget(notes: list[Note], plan: dict[Sample, Wave], budget: int, build: Build) -> None:
    playing: list[Note] = []
    for note in sorted(notes, key=lambda note: note.time):
        playing = [other for other in playing if other.end > note.time] + [note]
        total = sum(plan[n.sound].bytes_a_second for n in playing if isinstance(n.sound, Sample))
        if total > budget:
            message = (
                f"the samples in {bar_at(build, note.time)} need {total:,} bytes a second, but"
                f" {build.target} streams {budget:,}"
            )
            build.report.warning(
                note.at, message, "lower their rate, or leave it out to get the best that fits"
            )
            return
