"""Yamaha's messages that define a voice or a wave, taken apart and put together."""

from __future__ import annotations

from smafc.formats.smaf import voices
from smafc.formats.smaf.mobile_events import (
    DEFINE_VOICE,
    DEFINE_WAVE,
    FILTERED,
    FM,
    PACKING_CHIP,
    PCM,
    yamaha_command,
)
from smafc.score.sounds import FILTER_BYTES
from smafc.source.tuples import NamedTuple

ROM = 0x80  # in a PCM voice's last byte, which otherwise is its wave's number


class Slot(NamedTuple):
    """Where a voice is stored. Only a drum has a key."""

    coarse: int
    fine: int
    program: int
    key: int = 0


class VoiceMessage(NamedTuple):
    """A voice's definition, with all eight bits of each byte."""

    slot: Slot
    is_pcm: bool
    body: bytes
    filter: bytes = b""

    @property
    def wave_number(self) -> int | None:
        """Of the wave message that it needs."""
        if self.is_pcm and self.body and self.body[-1] < ROM:
            return self.body[-1]
        return None

    def coded(self, chip: int) -> bytes:
        """From the byte after Yamaha's prefix."""
        kind = (PCM if self.is_pcm else FM) | (FILTERED if self.filter else 0)
        return bytes([DEFINE_VOICE, *self.slot, kind]) + _packed(self.filter + self.body, chip)


class WaveMessage(NamedTuple):
    """The samples that PCM voices play. Their own mode, and not this one, tells the coding."""

    number: int
    mode: int
    data: bytes

    def coded(self, chip: int) -> bytes:
        return bytes([DEFINE_WAVE, self.number, self.mode]) + _packed(self.data, chip)


def _packed(data: bytes, chip: int) -> bytes:
    return voices.seven_bit(data) if chip == PACKING_CHIP else data


def _unpacked(message: bytes, start: int) -> bytes:
    _, _, chip = message[:3]
    return voices.eight_bit(message[start:]) if chip == PACKING_CHIP else message[start:]


def voice_message(data: bytes) -> VoiceMessage | None:
    if yamaha_command(data) != DEFINE_VOICE or len(data) < 11:
        return None
    coarse, fine, program, key, kind = data[5:10]
    if kind > PCM | FILTERED:
        return None
    body, start = _unpacked(data, 10), FILTER_BYTES if kind & FILTERED else 0
    return VoiceMessage(
        Slot(coarse, fine, program, key), bool(kind & PCM), body[start:], body[:start]
    )


def wave_message(data: bytes) -> WaveMessage | None:
    if yamaha_command(data) != DEFINE_WAVE or len(data) < 8:
        return None
    number, mode = data[5:7]
    return WaveMessage(number, mode, _unpacked(data, 7))
