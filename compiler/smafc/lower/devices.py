"""What each generation of phone takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from smafc.lower.build import Build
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
    more_fm_voices: int | None = None  # what `fm_voices` can raise its polyphony to


def device_for(build: Build) -> Device:
    options, devices = build.score.smaf, table("devices")
    name = build.target.name
    variants = [f"{name}-{options.fm_voices}", f"{name}-{options.format}", name]
    return Device(**next(devices[variant] for variant in variants if variant in devices))
