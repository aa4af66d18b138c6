"""The contents class and type, which say whose file it is, what it is for, and for which chip."""

from __future__ import annotations

from smafc.formats.smaf.tags import OPTIONAL_DATA_FROM
from smafc.lower.devices import Device
from smafc.score.info import CONTENTS_KINDS, SmafOptions

KIND_STEP = 0x10  # from a ringtone's type to karaoke's, and from that to an advertisement's


def stated_chip(contents: int) -> str:
    if contents < OPTIONAL_DATA_FROM or contents % 16 < 2:
        return "ma2"
    if contents % 16 < 4:
        return "ma3"
    return "ma5" if contents % 16 < 9 else "ma7"


def kind_of(contents: int) -> str | None:
    """None for a type beyond those of advertisements, which is reserved."""
    kinds = dict(enumerate(CONTENTS_KINDS * 2))  # for Handy Phone, and again for Mobile Standard
    return kinds.get(contents // KIND_STEP)


def type_of_kind(kind: str, device: Device) -> int:
    ringtone, _with_graphics = device.contents
    if kind == "ringtone":
        return ringtone
    chip = 0 if device.handy else ringtone % KIND_STEP  # Early karaoke is 0x10 whatever its chip.
    first_kind = ringtone - ringtone % KIND_STEP
    return first_kind + KIND_STEP * CONTENTS_KINDS.index(kind) + chip


def asked_type(options: SmafOptions, device: Device) -> int | None:
    """None if the song leaves it to the target."""
    if isinstance(options.contents_type, str):
        return type_of_kind(options.contents_type, device)
    return options.contents_type
