"""Keeps of a part what an MA-3 or MA-5 obeys, and names what it does not."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Setting
from smafc.score.record import replace

OBEYED = {*parts.DEFAULTS, 120, parts.RESET_CONTROLLERS, 123, 126, 127}
DRUM_KEYS = range(13, 92)  # The others start stream waves.
SELECTORS = {parts.RPN: 0, parts.RPN_FINE: 1, parts.NRPN: 0, parts.NRPN_FINE: 1}
PHONE_BANKS = (parts.PHONE_BANK, parts.PHONE_DRUM_BANK)
WIDEST_BEND = 24


def for_mobile(part: Part, device: Device, build: Build) -> Part:
    notes = [note for note in part.notes if _is_playable(note, build)] if part.drums else part.notes
    settings = _obeyed(part, device, build) if device.phone else _allowed(part, build)
    return replace(part, notes=notes, settings=list(settings))


def _is_playable(note: Note, build: Build) -> bool:
    if note.key > 127 or note.key in DRUM_KEYS:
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
    selected, registered, announced, own_bank = [127, 127], True, False, False
    for setting in part.settings:
        if isinstance(setting, Exclusive) and setting.data[:3] != bytes([0x43, 0x79, device.chip]):
            build.lost(setting.at, "system exclusive messages for other devices")
        elif not isinstance(setting, Control) or setting.number in OBEYED:
            announced &= not (
                isinstance(setting, Control) and setting.number == parts.RESET_CONTROLLERS
            )
            yield setting
        elif setting.number in (parts.BANK, parts.BANK_FINE):
            own_bank = setting.value in PHONE_BANKS if setting.number == parts.BANK else own_bank
            if own_bank or (setting.number == parts.BANK and not setting.value):
                yield setting
            elif setting.value and not (part.drums and setting.value in parts.DRUM_BANKS):
                build.lost(
                    setting.at, "banks other than 124 and 125", "the General MIDI instrument plays"
                )
        elif setting.number in SELECTORS:
            # A phone misses an NRPN's selection, and would take its value for a bend range.
            if registered != (setting.number in (parts.RPN, parts.RPN_FINE)):
                selected, registered = [127, 127], not registered
            selected[SELECTORS[setting.number]] = setting.value
        elif (
            setting.number == parts.DATA
            and registered
            and selected == [0, 0]
            and setting.value <= WIDEST_BEND
        ):
            yield from (
                setting._replace(number=n, value=0)
                for n in (parts.RPN, parts.RPN_FINE)
                if not announced
            )
            yield setting
            announced = True
        elif setting.number != parts.DATA_FINE or setting.value:
            build.lost(setting.at, parts.control_name(setting.number))
