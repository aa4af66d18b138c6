"""Keeps of a part what an MA-3 or MA-5 obeys, and names what it does not."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.score import parts
from smafc.score.parts import (
    ALL_NOTES_OFF,
    ALL_SOUND_OFF,
    MONO,
    POLY,
    Control,
    Exclusive,
    Note,
    Part,
    Setting,
)
from smafc.score.record import record, replace
from smafc.score.sounds import SAMPLE_KEYS

OBEYED = {*parts.DEFAULTS, ALL_SOUND_OFF, parts.RESET_CONTROLLERS, ALL_NOTES_OFF, MONO, POLY}
DRUM_KEYS = range(13, 92)  # The others start stream waves.
SELECTORS = (parts.RPN, parts.RPN_FINE, parts.NRPN, parts.NRPN_FINE)
UNSELECTED = 127
PHONE_BANKS = (parts.PHONE_BANK, parts.PHONE_DRUM_BANK)
WIDEST_BEND = 24


def for_mobile(part: Part, device: Device, build: Build) -> Part:
    notes = part.notes
    if part.drums:
        notes = [note for note in notes if _is_playable(note, build)]
    settings = _obeyed(part, device, build) if device.phone else _allowed(part, build)
    return replace(part, notes=notes, settings=list(settings))


def channel_flags(sharing: list[Part], build: Build) -> Part:
    """One part with the flags of all that share a channel. The first to name a code sets it."""
    merged = replace(sharing[0])
    for part in sharing[1:]:
        merged.vibrate |= part.vibrate
        merged.led |= part.led
        merged.role = merged.role or part.role
        if merged.key_control is None:
            merged.key_control = part.key_control
        hint = "the first holds; give this part a channel of its own"
        if part.role and part.role != merged.role:
            build.lost(part.at, "two roles on one channel", hint)
        if part.key_control is not None and part.key_control != merged.key_control:
            build.lost(part.at, "key_control both on and off on one channel", hint)
    return merged


def _is_playable(note: Note, build: Build) -> bool:
    if note.key >= SAMPLE_KEYS or note.key in DRUM_KEYS:
        return True
    build.lost(
        note.at,
        "drum keys below 13 or above 91, which would start a sample",
        "those notes are left out",
    )
    return False


def _allowed(part: Part, build: Build) -> Iterator[Setting]:
    for setting in part.settings:
        if isinstance(setting, Control) and setting.number > parts.BEND:
            build.lost(setting.at, "aftertouch")
        else:
            yield setting


def _obeyed(part: Part, device: Device, build: Build) -> Iterator[Setting]:
    own_prefix = bytes([0x43, 0x79, device.chip])
    parameter = _Parameter()
    in_phone_bank = False
    for setting in part.settings:
        if isinstance(setting, Exclusive) and not setting.data.startswith(own_prefix):
            build.lost(setting.at, "system exclusive messages for other devices")
        elif not isinstance(setting, Control):
            yield setting
        elif setting.number in OBEYED:
            if setting.number == parts.RESET_CONTROLLERS:
                parameter.is_sent = False
            yield setting
        elif setting.number in (parts.BANK, parts.BANK_FINE):
            if setting.number == parts.BANK:
                in_phone_bank = setting.value in PHONE_BANKS
            if in_phone_bank or (setting.number == parts.BANK and setting.value == 0):
                yield setting
            elif setting.value and not (part.drums and setting.value in parts.DRUM_BANKS):
                hint = "the General MIDI instrument plays"
                build.lost(setting.at, "banks other than 124 and 125", hint)
        elif setting.number in SELECTORS:
            parameter.select(setting)
        elif setting.number == parts.DATA and parameter.is_bend_range(setting.value):
            if not parameter.is_sent:
                yield setting._replace(number=parts.RPN, value=0)
                yield setting._replace(number=parts.RPN_FINE, value=0)
                parameter.is_sent = True
            yield setting
        elif setting.number != parts.DATA_FINE or setting.value:
            build.lost(setting.at, parts.control_name(setting.number))


@record
class _Parameter:
    """The RPN or NRPN that is selected.

    A phone misses an NRPN's selection, and would take its value for a bend range. So only the
    bend range is ever selected in the file.
    """

    is_registered: bool = True
    coarse: int = UNSELECTED
    fine: int = UNSELECTED
    is_sent: bool = False  # The phone has the bend range selected.

    def select(self, selector: Control) -> None:
        is_registered = selector.number in (parts.RPN, parts.RPN_FINE)
        if is_registered != self.is_registered:
            self.is_registered = is_registered
            self.coarse = self.fine = UNSELECTED
        if selector.number in (parts.RPN, parts.NRPN):
            self.coarse = selector.value
        else:
            self.fine = selector.value

    def is_bend_range(self, value: int) -> bool:
        return self.is_registered and self.coarse == self.fine == 0 and value <= WIDEST_BEND
