"""The score track in Mobile Standard, for MA-3 and MA-5."""

from __future__ import annotations

from smafc.formats.smaf.mobile_events import CHIP_VOLUME, MASTER_VOLUME, RESERVE_STREAMS, RESET
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.waves import BITS, STREAM_FORMATS
from smafc.formats.smaf.write.mobile_channel import ChannelWriter
from smafc.formats.smaf.write.mobile_sequence import smallest_sequence
from smafc.formats.smaf.write.mobile_voices import VoiceMemory
from smafc.formats.smaf.write.sequence import Event
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.phone_controls import channel_flags
from smafc.lower.polyphony import first_too_many
from smafc.lower.timeline import Timeline
from smafc.media.binary import chunk, exclusive
from smafc.optimize.coding import Coding
from smafc.score.parts import Part
from smafc.score.sounds import Sample

KEY_CONTROL = {None: 0, False: 1, True: 2}


def score_track(
    timeline: Timeline, waves: dict[Sample, Wave], coding: Coding, device: Device, build: Build
) -> bytes:
    memory = VoiceMemory(timeline.parts, device, build)
    events = []
    volume = build.score.smaf.master_volume
    if volume != CHIP_VOLUME or not device.reset:
        events.append(Event(0, exclusive(_prefix(device) + bytes([MASTER_VOLUME, volume]))))
    statuses = bytearray(16)
    for channel in sorted({part.channel for part in timeline.parts}):
        sharing = [part for part in timeline.parts if part.channel == channel]
        writer = ChannelWriter(channel, memory, waves, timeline.gate_base, device)
        events += writer.write(sharing, coding)
        statuses[channel] = _status(channel_flags([part.written for part in sharing], build))
    setup = _setup(memory, _streams(timeline, waves), device, build)
    form, sequence = smallest_sequence(events, coding, timeline, build)

    bases = TIME_BASES[timeline.time_base], TIME_BASES[timeline.gate_base]
    body = bytes([form, sequence.kind, *bases, *statuses]) + sequence.seek_chunk(b"MspI")
    if setup:
        body += chunk(b"Mtsu", b"".join(map(exclusive, setup)))
    body += chunk(b"Mtsq", sequence.data)
    if waves:
        body += chunk(b"Mtsp", b"".join(map(_wave_chunk, sorted(waves.values()))))
    return chunk(b"MTR" + bytes([device.track]), body)


def _chip_id(device: Device) -> bytes:
    return bytes([0x43, 0x79, device.chip])


def _prefix(device: Device) -> bytes:
    """What Yamaha's own exclusive messages start with."""
    return _chip_id(device) + b"\x7f"


def _streams(timeline: Timeline, waves: dict[Sample, Wave]) -> int:
    """How many of the chip's two streams the song needs."""
    hits = [note for note in timeline.drum_notes() if note.sound in waves]
    if not hits:
        return 0
    return 2 if first_too_many(hits, 1) else 1


def _setup(memory: VoiceMemory, streams: int, device: Device, build: Build) -> list[bytes]:
    own = [bytes([RESET])] if device.reset else []
    own += memory.definitions(streams)
    if streams:
        own.append(bytes([RESERVE_STREAMS, streams]))
    messages = [_prefix(device) + message for message in own]
    for data, at in build.score.smaf.setup:
        if device.phone and not data.startswith(_chip_id(device)):
            build.lost(at, "a setup message for another chip")
        else:
            messages.append(data)
    return messages


def _status(part: Part) -> int:
    return KEY_CONTROL[part.key_control] << 6 | part.vibrate << 5 | part.led << 4 | part.role


def _wave_chunk(wave: Wave) -> bytes:
    kind = wave.stereo << 7 | STREAM_FORMATS[wave.family] << 4 | BITS[wave.coding] // 4 - 1
    body = bytes([kind]) + wave.rate.to_bytes(2, "big") + wave.data
    return chunk(b"Mwa" + bytes([wave.number]), body)
