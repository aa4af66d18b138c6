"""The tempo, time and key: at the top of the text, and wherever they change."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from smafc.score.sheet import KeySignature, Sheet, SheetPart
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transcribe.durations import value_or_fraction
from smafc.transcribe.metre import Frame
from smafc.transcribe.route import Route
from smafc.transform.transpose import fifths_for

TONICS = "Cb Gb Db Ab Eb Bb F C G D A E B F# C# G# D# A#".split()  # noqa: SIM905
DEFAULT_TEMPO = Fraction(120)
SLOWEST, FASTEST = Fraction(8), Fraction(1000)  # A fermata must still be able to halve it.


class Direction(NamedTuple):
    """A statement, at its time in a bar."""

    time: Time
    text: str


class Conductor:
    """A bar has what is written before it on the page, even when a jump leads to it."""

    def __init__(self, sheet: Sheet, frames: list[Frame], route: Route) -> None:
        self.frames, self.route = frames, route
        self.keys = _keys(sheet)
        self.has_accidentals = any(key.sharps for keys in self.keys for key in keys)
        # Each has, for every bar, what holds at its start and then the changes inside it.
        self.settings = [
            _tempos(sheet),
            [[Direction(0, f"time {frame.signature}")] for frame in frames],
            [[Direction(key.time, _key_text(key)) for key in keys] for keys in self.keys],
        ]

    def opening(self) -> list[str]:
        lines = [setting[self.route.first][0].text for setting in self.settings]
        frame = self.frames[self.route.first]
        if frame.offset:
            lines.append(f"pickup {value_or_fraction(frame.length)}")
        return lines

    def changes(self, bar: int) -> list[Direction]:
        changes = []
        for setting in self.settings:
            at_start, *inside = setting[bar]
            if any(setting[each][-1].text != at_start.text for each in self.route.before[bar]):
                changes.append(at_start)
            changes += inside
        return changes

    def sharps_at(self, bar: int, time: Time) -> int:
        return next(key.sharps for key in reversed(self.keys[bar]) if key.time <= time)


def _key_text(key: KeySignature) -> str:
    place = TONICS.index("A" if key.minor else "C") + key.sharps
    return f"key {TONICS[place]} {'minor' if key.minor else 'major'}"


def _tempo_text(quarters: Fraction) -> str:
    return f"tempo {round(float(min(max(quarters, SLOWEST), FASTEST)), 2):g}"


def _tempos(sheet: Sheet) -> list[list[Direction]]:
    """A first tempo that stands just after a pickup is meant for the pickup too."""
    early = (mark.quarters for bar in sheet.bars[:2] for mark in bar.tempos)
    held = _tempo_text(next(early, DEFAULT_TEMPO))
    bars = []
    for bar in sheet.bars:
        texts: dict[Time, str] = {0: held}
        for mark in bar.tempos:
            if (text := _tempo_text(mark.quarters)) != held:
                texts[mark.time] = held = text
        bars.append([Direction(time, text) for time, text in texts.items()])
    return bars


def _keys(sheet: Sheet) -> list[list[KeySignature]]:
    """The song has one key at a time: that of the first part which is written at concert pitch."""
    part = min(sheet.parts, key=_unfitness_for_the_key)
    held = KeySignature(0, 0)
    bars = []
    for bar in part.bars:
        keys: dict[Time, KeySignature] = {0: held}
        for key in _first_at_each_time(bar.keys):
            sharps = key.sharps + fifths_for(key.sharps, bar.transpose)
            concert = KeySignature(0, sharps, key.minor)
            if concert != held:
                held, keys[key.time] = concert, concert._replace(time=key.time)
        bars.append(list(keys.values()))
    return bars


def _unfitness_for_the_key(part: SheetPart) -> tuple[bool, bool, bool]:
    has_no_key = not any(bar.keys for bar in part.bars)
    return part.drums, has_no_key, any(bar.transpose % 12 for bar in part.bars)


def _first_at_each_time(keys: list[KeySignature]) -> Iterable[KeySignature]:
    """Each staff may have its own."""
    return sorted({key.time: key for key in reversed(keys)}.values())
