"""Gives each wave its track and its number there."""

from __future__ import annotations

from collections import defaultdict
from itertools import count

from smafc.formats.smaf.waves import HIGHEST_WAVE, audio_wave_type
from smafc.formats.smaf.write.waves import Plan, Wave
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.score.sounds import LAST_TRACK, Sample
from smafc.source.diagnostics import Fault


def place_waves(plan: Plan, device: Device, build: Build) -> Plan:
    if device.phone:
        _report_tracks(plan, device, build)
    else:
        plan = _in_tracks(plan, build)
    holders: dict[int | None, list[Sample]] = defaultdict(list)  # None holds the streams.
    for sample, wave in plan.items():
        holders[wave.track if wave.in_audio_track else None].append(sample)
    numbers: dict[Sample, int] = {}
    for samples in holders.values():
        _check_count(samples, device, build)
        numbers |= _numbers(samples, plan, set(numbers.values()), device, build)
    return {sample: wave._replace(number=numbers[sample]) for sample, wave in plan.items()}


def _report_tracks(plan: Plan, device: Device, build: Build) -> None:
    for sample in plan:
        if sample.setup:
            build.lost(sample.at, "an audio track's setup", "target smaf can")
        if sample.track is None or build.score.converted:
            continue
        if not device.handy:
            build.lost(sample.at, "audio tracks", "the sample plays as a stream; target smaf can")
        elif sample.track:
            hint = "the sample plays in track 0; target smaf can"
            build.lost(sample.at, "audio tracks other than 0", hint)


def _in_tracks(plan: Plan, build: Build) -> Plan:
    """A track has one wave type. A wave that names no track joins the first that has its type."""
    in_audio = {sample: wave for sample, wave in plan.items() if wave.in_audio_track}
    types: dict[int, bytes] = {}  # by track
    for sample, wave in in_audio.items():
        if sample.track is not None:
            types.setdefault(sample.track, audio_wave_type(wave.coding, wave.rate, wave.stereo))
    placed = {}
    for sample, wave in in_audio.items():
        own_type = audio_wave_type(wave.coding, wave.rate, wave.stereo)
        suitable = [track for track, wave_type in types.items() if wave_type == own_type]
        if sample.track is not None and sample.track in suitable:
            placed[sample] = wave._replace(track=sample.track)
            continue
        track = suitable[0] if suitable else next(n for n in count() if n not in types)
        if track > LAST_TRACK:
            raise Fault(sample.at, f"all {LAST_TRACK + 1} audio tracks have other wave types")
        if sample.track is not None:
            hint = f'"{sample.name}" goes in track {track}; give all one coding, rate and stereo'
            build.lost(sample.at, f"two kinds of wave in audio track {sample.track}", hint)
        types[track] = own_type
        placed[sample] = wave._replace(track=track)
    return plan | placed


def _check_count(samples: list[Sample], device: Device, build: Build) -> None:
    most = device.waves
    if len(samples) <= most:
        return
    message = f"the song plays {len(samples)} samples, but {build.target} holds {most}"
    if device.phone:
        raise Fault(samples[most].at, message, "target smaf holds more")
    hint = 'put some in another: sample x "x.wav" { track 1 }'
    raise Fault(samples[most].at, f"{message} in one track", hint)


def _is_moved(sample: Sample, wave: Wave) -> bool:
    """Whether it is not in the track that it names, where its number was meant to count."""
    return sample.track is not None and not (wave.in_audio_track and wave.track == sample.track)


def _numbers(
    samples: list[Sample], plan: Plan, elsewhere: set[int], device: Device, build: Build
) -> dict[Sample, int]:
    """For the waves of one track. A number that no other track has is given out first."""
    highest = HIGHEST_WAVE if device.handy else device.waves
    owners: dict[int, Sample] = {}
    for sample in sorted(samples, key=lambda sample: _is_moved(sample, plan[sample])):
        number, owner = sample.number, owners.get(sample.number)
        if number > highest:
            hint = "the sample gets a lower one; target smaf can"
            build.lost(sample.at, f"wave numbers above {highest}", hint)
        elif number and not owner:
            owners[number] = sample
        elif owner and owner.track == sample.track:
            message = f'wave number {number} is taken by sample "{owner.name}"'
            raise Fault(sample.at, message, "leave the number out to get a free one")
    numbers = {sample: number for number, sample in owners.items()}
    for sample in samples:
        if sample not in numbers:
            free = set(range(1, highest + 1)) - set(numbers.values())
            numbers[sample] = min(free - elsewhere or free)
    return numbers
