"""What a back end is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.time import Time, distance, nearest
from smafc.source.diagnostics import Report
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

Files = dict[str, bytes]  # by suffix
MAIN_FILE = ""  # the key of the file that was asked for; the others go beside it
EXACT_MS = 2  # An event that moves no further than this counts as exact.


@record
class Target:
    """A kind of file that can be built, and what it can do. pipeline/targets.py lists them."""

    name: str
    suffix: str
    description: str
    format: Literal["smaf", "midi"]
    back_end: Callable[[Build], Files]
    marks: frozenset[type]  # the kinds that it carries; any other is reported as lost
    obeys_start_and_stop: bool = False  # Its players keep to the start and stop points.
    can_shrink: bool = False  # Coarser timing or lower sample rates make it smaller.
    has_raw_pitch: bool = False  # It plays a sweep as it is written, and not as pitch bends.
    xf_messages: bool = False  # It has XF's headers, style messages and character sets.
    sings_text_events: bool = False  # Its players take every text event for words.

    def __str__(self) -> str:
        return self.name


class Field(NamedTuple):
    """A number in a file, which counts steps from `lowest` to `highest`."""

    name: str  # as a message says it: "the step of a move"
    lowest: int
    highest: int
    step: int = 1  # what one count is worth, such as a time base
    unit: str = ""  # of the step, with its space: " ms"
    slack: float = 0  # A value that has to move no further than this is not reported.


class Trial(NamedTuple):
    """What an optional step made, and what it had to say, which nobody has been told yet."""

    data: bytes  # empty if it failed
    report: Report


class Build(NamedTuple):
    """One score on its way to one target.

    Back ends leave the score as it is, because it may be built for several targets.
    """

    score: Score
    target: Target
    report: Report
    passes: frozenset[str] = frozenset()  # the names of the optimiser's passes that are on
    tolerance: float = EXACT_MS  # how far an event may move, in ms
    max_bytes: int | None = None  # If it is given, the caller sees to the size.
    highest_rate: int | None = None  # of any sample, in Hz
    long_ticks: bool = False  # Size matters more than the players that get long ticks wrong.
    most_notes: int | None = None  # at once, if a converted file must have fewer to fit

    def lost(self, at: Position, what: str, hint: str = "") -> None:
        self.report.lost(at, self.target.name, what, hint)

    def attempt(self, step: Callable[[Build], bytes]) -> Trial:
        """Runs a step that the build can do without. `Report.adopt` accepts its outcome."""
        report, data = Report(), b""
        with report.catching():
            data = step(self._replace(report=report))
        return Trial(b"" if report.failed else data, report)

    def fit(self, value: Time, field: Field, at: Position, hint: str = "") -> int:
        """The count of the field's steps that is nearest to the value.

        A value beyond the field gets its limit, and one that would round to nothing gets one
        step. Both are reported. Plain rounding is not.
        """
        rounded = count = nearest(value, field.step)
        if value and not rounded:
            count = 1 if value > 0 else -1
        count = min(max(count, field.lowest), field.highest)
        stored = count * field.step
        is_plain_rounding = count == rounded and (count != 0 or value == 0)
        if not is_plain_rounding and distance(stored, value) > field.slack:
            message = (
                f"{field.name} is {_amount(value)}{field.unit}, but target {self.target} stores"
                f" {stored:,}{field.unit}"
            )
            self.report.warning(at, message, hint, once=f"{field.name} {at.start}")
        return count


def _amount(value: Time) -> str:
    if -1 < value < 1:
        return f"{float(value):.2g}"
    return f"{float(value):,.2f}".rstrip("0").rstrip(".")
