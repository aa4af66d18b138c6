"""The contents class and type that a song asks for, as far as its phone takes them."""

from __future__ import annotations

from smafc.formats.smaf.contents import asked_type, kind_of, stated_chip, type_of_kind
from smafc.lower.build import Build
from smafc.lower.devices import Device


def stated_contents(usual: bytes, device: Device, build: Build) -> bytes:
    """`usual` are the class and the type that the target would choose."""
    options = build.score.smaf
    at = options.at or build.score.at
    contents_class, contents_type = usual
    if not device.phone or options.contents_class in device.contents_classes:
        contents_class = options.contents_class
    else:
        what = f"contents class 0x{options.contents_class:02X}"
        build.lost(at, what, "its phones would refuse the file; target smaf can")
    asked = asked_type(options, device)
    if asked is None:
        return bytes([contents_class, contents_type])
    if not device.phone or device.is_for(asked):
        contents_type = asked
        if not contents_class and (stated_chip(asked) == "ma2") != device.handy:
            message = f"contents type 0x{asked:02X} is for another format than this file's score"
            hint = "types below 0x32 go with format handy; or say ringtone, karaoke or advert"
            build.report.warning(at, message, hint)
    elif (own := _same_kind(asked, device)) is not None:
        contents_type = own
        message = f"contents type 0x{asked:02X} is for another chip, so this file says 0x{own:02X}"
        build.report.note(at, message)
    else:
        hint = f"the file says 0x{contents_type:02X}, which its phones play; target smaf can"
        build.lost(at, f"contents type 0x{asked:02X}", hint)
    return bytes([contents_class, contents_type])


def _same_kind(asked: int, device: Device) -> int | None:
    """This phone's type for a ringtone or karaoke, where the song names another chip's."""
    kind = kind_of(asked)
    if kind is None or stated_chip(asked) == stated_chip(device.contents[0]):
        return None
    own = type_of_kind(kind, device)
    return own if device.is_for(own) else None
