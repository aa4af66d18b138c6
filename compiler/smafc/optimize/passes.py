"""The optimiser's passes, in the order in which they run and `--report` lists them.

To add one, write its function in a module of this package and enter it in PASSES.
docs/size.md says what each does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.timeline import Timeline
from smafc.optimize.coding import Coding
from smafc.score.record import record, replace
from smafc.source.lazy import lazy


@record
class Pass:
    """One way to make a file smaller."""

    name: str
    targets: tuple[str, ...]


@record
class GridPass(Pass):
    """Chooses the time base that the score is rounded to, given the one chosen so far."""

    run: Callable[[int, Device, Build], int]


@record
class TimelinePass(Pass):
    """Makes a timeline smaller. It may change the one that it is given."""

    run: Callable[[Timeline, Device, Build], Timeline]
    needs: str | None = None  # a pass without which it gains nothing


@record
class CodingPass(Pass):
    """Allows the encoder one of its options."""

    run: Callable[[Coding], Coding]


SMAF = ("ma2", "ma3", "ma5", "smaf")
MOBILE = ("ma3", "ma5", "smaf")
HANDY = ("ma2", "smaf")
COMPRESSED = ("ma3", "smaf")
CHIP = ("ma3",)

PASSES: list[Pass] = [
    GridPass("time_base", SMAF, lazy("smafc.optimize.time_base:longest_time_base")),
    TimelinePass(
        "overridden_controllers", SMAF, lazy("smafc.optimize.controllers:drop_overridden")
    ),
    TimelinePass("thin_ramps", SMAF, lazy("smafc.optimize.controllers:thin_ramps")),
    TimelinePass("redundant_controllers", SMAF, lazy("smafc.optimize.controllers:drop_redundant")),
    CodingPass("remembered_velocity", MOBILE, lambda c: replace(c, remember_velocity=True)),
    CodingPass("event_order", MOBILE, lambda c: replace(c, order_chords=True)),
    CodingPass("short_forms", HANDY, lambda c: replace(c, short_forms=True)),
    CodingPass("octave_shifts", HANDY, lambda c: replace(c, lasting_shifts=True)),
    CodingPass("subsequences", ("smaf",), lambda c: replace(c, subsequences=True)),
    CodingPass("huffman", COMPRESSED, lambda c: replace(c, huffman=True)),
    TimelinePass("gate_rounding", COMPRESSED, lazy("smafc.optimize.gates:round_gates"), "huffman"),
    CodingPass("velocity_bytes", COMPRESSED, lambda c: replace(c, restate_velocities=True)),
    CodingPass("chip_controllers", CHIP, lambda c: replace(c, chip_controllers=True)),
    CodingPass("chip_values", CHIP, lambda c: replace(c, chip_values=True)),
    CodingPass("voice_banks", CHIP, lambda c: replace(c, voice_banks=True)),
]
NAMES = [each.name for each in PASSES]
# These keep only what the MA-3 hears.
FOR_CHIP = frozenset(each.name for each in PASSES if each.targets == CHIP)
LEVELS = {0: frozenset[str](), 1: frozenset(NAMES) - FOR_CHIP, 2: frozenset(NAMES)}  # as in -O2

P = TypeVar("P", bound=Pass)


def _chosen(kind: type[P], build: Build) -> Iterator[P]:
    for each in PASSES:
        if (
            isinstance(each, kind)
            and each.name in build.passes
            and build.target.name in each.targets
        ):
            yield each


def choose_time_base(base: int, device: Device, build: Build) -> int:
    for each in _chosen(GridPass, build):
        base = each.run(base, device, build)
    return base


def optimize(timeline: Timeline, device: Device, build: Build) -> Timeline:
    for each in _chosen(TimelinePass, build):
        if each.needs is None or each.needs in build.passes:
            timeline = each.run(timeline, device, build)
    return timeline


def choose_coding(build: Build) -> Coding:
    coding = Coding()
    for each in _chosen(CodingPass, build):
        coding = each.run(coding)
    return coding
