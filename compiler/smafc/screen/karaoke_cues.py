"""Decides where in its band each row of the lyrics is shown, and from when until when."""

from __future__ import annotations

from smafc.score.record import record
from smafc.score.time import Time
from smafc.screen.karaoke_bands import Band, SetLine, voice_of
from smafc.screen.karaoke_rows import Row
from smafc.source.diagnostics import Report, counted

HOLD_MS = 400  # A row stays this long after it is sung.
SHORTEST_MS = 1000  # to read a title, a message, or a first line
READING_MS = 2000  # The top row is worth waiting for, if it is free this long before it is sung.


@record
class Cue:
    """A row, where it is shown, and from when until when."""

    row: Row
    band: Band
    top: int
    appear: Time
    vanish: Time
    is_entry: bool  # It is the first to be sung, or the first after a long rest.

    @property
    def done(self) -> Time:
        """When its place is free. A message may have no length, and must still be read."""
        if self.row.end > self.row.letters[-1].time:
            return self.row.end
        return self.row.end + HOLD_MS

    @property
    def is_message(self) -> bool:
        return self.row.line.singer == "message"


def schedule(
    lines: list[SetLine], bands: list[Band], entries: set[Time], lead: Time, report: Report
) -> list[Cue]:
    """The lines are in order of time, and so are the cues. An entry starts from the top."""
    queues = {band.voice: _Queue(band, lead, report) for band in bands}
    for rows in lines:
        queue = queues.get(voice_of(rows[0].line))
        if queue is None:  # It borrows the band that has been idle the longest.
            queue = min(queues.values(), key=lambda other: other.busy_until)
        queue.add(rows, is_entry=rows[0].time in entries and _is_voiced(rows))
    cues = [cue for queue in queues.values() for cue in queue.cues]
    return sorted(cues, key=lambda cue: cue.row.time)


def _is_voiced(rows: SetLine) -> bool:
    return rows[0].line.singer != "message"


class _Queue:
    """The rows of one band, which take turns in its places."""

    def __init__(self, band: Band, lead: Time, report: Report) -> None:
        self.band, self.lead, self.report = band, lead, report
        self.cues: list[Cue] = []
        self.latest: dict[int, Cue] = {}  # by place, of which 0 is the top one
        self.turn = 0
        self.previous: SetLine = []
        self.busy_until: Time = 0

    def add(self, rows: SetLine, is_entry: bool) -> None:
        places = len(self.band.tops)
        # A line of several rows is easier to read from the top than round the bottom.
        overflows = 0 <= places - len(rows) < self.turn
        is_fresh = is_entry or rows[0].line.page or self.busy_until + HOLD_MS <= self._due(rows)
        top_is_free = self._free_from(0) <= rows[0].time - min(self.lead, READING_MS)
        if (is_fresh or overflows) and top_is_free:
            self.turn = 0
        appear = self._appearance(rows)
        for row in rows:
            place = self._place_for(row)
            if occupant := self.latest.get(place):
                appear = max(appear, min(occupant.done, row.time))
                self._evict(occupant, appear, row)
            vanish = max(row.end, SHORTEST_MS) + HOLD_MS
            enters = is_entry and row is rows[0]
            cue = Cue(row, self.band, self.band.tops[place], max(appear, 0), vanish, enters)
            self.cues.append(cue)
            self.latest[place] = cue
            self.turn = (place + 1) % places
        self.previous = rows
        self.busy_until = max(self.busy_until, rows[-1].end)

    def _free_from(self, place: int) -> Time:
        return self.latest[place].done if place in self.latest else -READING_MS

    def _place_for(self, row: Row) -> int:
        if self._free_from(self.turn) <= row.time:
            return self.turn
        return min(range(len(self.band.tops)), key=self._free_from)

    def _due(self, rows: SetLine) -> Time:
        return rows[0].time - self.lead

    def _appearance(self, rows: SetLine) -> Time:
        """When a line appears, if its places are free."""
        first, previous = rows[0], self.previous
        if not first.line.syllables[0].notes:  # A message shows in its own time, if that is enough.
            return min(first.time, first.end - SHORTEST_MS)
        due = self._due(rows)
        if previous and _is_voiced(previous) and due < previous[-1].end:
            return min(due, previous[0].time)  # so that the next line is always in sight
        return due

    def _evict(self, occupant: Cue, time: Time, newcomer: Row) -> None:
        occupant.vanish = min(occupant.vanish, time)
        if occupant.vanish <= occupant.row.letters[-1].time:
            message = (
                f"the {counted(len(self.band.tops), 'row')} of the karaoke screen are too few for"
                " all that is shown here"
            )
            hint = "choose more rows: karaoke { rows 6 }"
            self.report.warning(newcomer.line.at, message, hint, once=message)
