"""What each generation of phone takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from smafc.lower.build import Build
from smafc.score.info import SmafOptions
from smafc.score.limits import PORT_CHANNELS
from smafc.source.library import table
from smafc.source.tuples import NamedTuple

SHORTEST_MS = 20


class Device(NamedTuple):
    """An entry of stdlib/devices.yaml."""

    contents: Sequence[int]  # the contents type without and with graphics
    time_bases: Sequence[int]
    codings: Mapping[str, Sequence[int]]  # the lowest and highest rate of each
    waves: int
    operators: int
    limits: Mapping[str, int]
    phone: bool = True  # or else it is the specification alone
    handy: bool = False  # Handy Phone Standard, and not Mobile Standard
    track: int = 0
    chip: int = 0
    reset: bool = False  # Its files start with a reset.
    contents_classes: Sequence[int] = ()  # that a phone takes
    contents_types: Sequence[Sequence[int]] = ()  # likewise, as ranges with both ends
    more_fm_voices: int | None = None  # what `fm_voices` can raise its polyphony to

    @property
    def channels(self) -> int:
        return self.limits.get("channels", PORT_CHANNELS)

    def is_for(self, contents_type: int) -> bool:
        return any(first <= contents_type <= last for first, last in self.contents_types)


def report_ignored_options(device: Device, build: Build) -> None:
    """Names the fields of the `smaf` block that this device has no use for."""
    options = build.score.smaf
    if not options.at or build.score.converted:  # A converted file's options describe the old one.
        return
    if options.format == "handy" and not device.handy:
        build.lost(options.at, "format handy", "targets ma2 and smaf can")
    if options.format == "mobile" and device.handy:
        build.lost(options.at, "format mobile", "targets ma3, ma5 and smaf can")
    if options.subsequences and device.phone:
        build.lost(options.at, "sub-sequences", "target smaf can")
    type_says_mode = not device.phone and isinstance(options.contents_type, int)
    most_voices = device.limits.get("fm_notes", SmafOptions().fm_voices)
    if options.fm_voices > most_voices and not type_says_mode:
        build.lost(options.at, f"fm_voices {options.fm_voices}", "target ma3 can")
    if options.master_volume != SmafOptions().master_volume and device.handy:
        what = "a master volume" if device.phone else "a master volume in Handy Phone Standard"
        build.lost(options.at, what, "set each part's volume")


def device_for(build: Build) -> Device:
    options, devices = build.score.smaf, table("devices")
    name = build.target.name
    variants = [f"{name}-{options.fm_voices}", f"{name}-{options.format}", name]
    asked = options.contents_type
    if isinstance(asked, int) and Device(**devices["smaf-ma5"]).is_for(asked):
        variants.insert(-1, f"{name}-ma5")  # With no phone to decide, the type chooses the chip.
    return Device(**next(devices[variant] for variant in variants if variant in devices))
