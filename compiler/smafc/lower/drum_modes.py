"""Which channels of a MIDI device play drums, as GS, XG and General MIDI 2 choose them."""

from __future__ import annotations

from smafc.score.parts import BANK, DRUM_BANKS, DRUM_CHANNEL, Control, Exclusive, Program, Setting

GM2_DRUM_BANK, GM2_MELODY_BANK = 120, 121
XG_MELODY_BANKS = (0, 64)
GS_PARTS = (DRUM_CHANNEL, *range(9), *range(10, 16))  # GS counts channel 10 first.


def reset_kind(data: bytes) -> str | None:
    """The standard to which an exclusive message resets a device."""
    match list(data):
        case [0x7E, _, 0x09, 0x01 | 0x03]:
            return "gm"
        case [0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7F, *_]:
            return "gs"
        case [0x43, _, 0x4C, 0x00, 0x00, 0x7E | 0x7F, *_]:
            return "xg"
    return None


def part_mode(data: bytes) -> tuple[int, bool] | None:
    """The channel whose mode an exclusive message sets, and whether it is to play drums."""
    match list(data):
        case [0x41, _, 0x42, 0x12, 0x40, block, 0x15, drum_map, *_] if block >> 4 == 1:
            return GS_PARTS[block % 16], drum_map != 0
        case [0x43, _, 0x4C, 0x08, channel, 0x07, mode, *_] if channel < 16:
            return channel, mode != 0
    return None


class DrumModes:
    """Follows the settings that one device is sent."""

    def __init__(self, reset: str = "") -> None:
        self.standards = {reset}  # Files often send several resets, to suit any device.
        self.drums = {DRUM_CHANNEL}
        self.banks: dict[int, int] = {}  # Each waits for its channel's next program.
        self.drums_by_bank: set[int] = set()  # Another bank makes these pitched again.

    def follow(self, setting: Setting, channel: int) -> None:
        if isinstance(setting, Exclusive):
            self.exclusive(setting.data)
        elif isinstance(setting, Control) and setting.number == BANK:
            self.banks[channel] = setting.value
        elif isinstance(setting, Program) and channel in self.banks:
            self._take_bank(channel, self.banks.pop(channel))

    def exclusive(self, data: bytes) -> None:
        if standard := reset_kind(data):
            self.standards.add(standard)
            self.drums = {DRUM_CHANNEL}
            self.banks.clear()
            self.drums_by_bank.clear()
        elif mode := part_mode(data):
            channel, drums = mode
            self._set(channel, drums)
            self.drums_by_bank.discard(channel)

    def _take_bank(self, channel: int, bank: int) -> None:
        is_xg = "xg" in self.standards
        is_gs = "gs" in self.standards and not is_xg  # Its banks 126 and 127 hold instruments.
        if bank == GM2_DRUM_BANK or (bank in DRUM_BANKS and not is_gs):
            if channel not in self.drums and channel != DRUM_CHANNEL:
                self.drums_by_bank.add(channel)
            self._set(channel, drums=True)
        elif (
            bank == GM2_MELODY_BANK
            or (bank in XG_MELODY_BANKS and is_xg)
            or channel in self.drums_by_bank
        ):
            self._set(channel, drums=False)

    def _set(self, channel: int, drums: bool) -> None:
        if drums:
            self.drums.add(channel)
        else:
            self.drums.discard(channel)
