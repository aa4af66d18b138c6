"""What is asked for, and where in a song that is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from smafc.score.marks import Label, Point, Rehearsal
from smafc.score.song import Score
from smafc.score.time import QUARTER, Time, divide, nearest
from smafc.source.diagnostics import Fault, counted, listed, suggest
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

NUMBER = r"[0-9]{1,9}(?:\.[0-9]{1,9})?|\.[0-9]{1,9}"
MOST_NAMES = 20  # in one message


class Cut(NamedTuple):
    """The options as they were written. Those not given are empty."""

    start: str = ""
    end: str = ""
    only: tuple[str, ...] = ()
    mute: tuple[str, ...] = ()
    fade_in: str = ""
    fade_out: str = ""


class Stretch(NamedTuple):
    """From one time until just before another."""

    start: Time
    end: Time


def cut_of(settings: Mapping[str, Any]) -> Cut:
    return Cut(
        _text(settings.get("from_", settings.get("from"))),
        _text(settings.get("to")),
        _names(settings.get("only")),
        _names(settings.get("mute")),
        _text(settings.get("fade_in")),
        _text(settings.get("fade_out")),
    )


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()


def _names(value: object) -> tuple[str, ...]:
    if isinstance(value, Iterable) and not isinstance(value, str):
        value = ",".join(map(str, value))
    return tuple(name.strip() for name in _text(value).split(",") if name.strip())


def clock_ms(text: str) -> Time | None:
    """Of 20s, 500ms, 1:05, 1:02:03 or a plain number of seconds. None for anything else."""
    if found := re.fullmatch(rf"({NUMBER}) ?(ms|s|)", text.lower()):
        amount, unit = found.groups()
        return divide(Fraction(amount) * (1 if unit == "ms" else 1000), 1)
    if re.fullmatch(r"[0-9]{1,9}(:[0-5][0-9]){1,2}(\.[0-9]{1,9})?", text):
        seconds = Fraction(0)
        for field in text.split(":"):
            seconds = 60 * seconds + Fraction(field)
        return divide(1000 * seconds, 1)
    return None


def whole_seconds(cut: Cut) -> tuple[int, int | None] | None:
    """Those that a cut lies between, if it is given by the clock."""
    start, end = clock_ms(cut.start or "0"), clock_ms(cut.end)
    if start is None or not (cut.start or cut.end):
        return None
    first = start // 1000
    return first, None if end is None else max(end // 1000, first) + 2


def seconds_text(ms: Time) -> str:
    """Rounded down, so that it can be given back as an option."""
    return f"{int(ms) / 1000:.3f}".rstrip("0").rstrip(".") + "s"


def fault(score: Score, message: str, hint: str = "") -> Fault:
    return Fault(Position.whole(score.at.source), message, hint)


def find_stretch(score: Score, cut: Cut) -> Stretch:
    start = _moment(score, cut.start, "from", None) if cut.start else 0
    if start >= score.length:
        raise fault(score, f'from "{cut.start}" is at or past the end', _contents(score))
    if not cut.end:
        return Stretch(start, score.length)
    if _plain(cut.end) == _plain(cut.start) and (named := _named(score, cut.end)):
        return named[0]
    end = _moment(score, cut.end, "to", start)
    if end > score.length:
        raise fault(score, f'to "{cut.end}" is past the end', _contents(score))
    if end <= start:
        first, last = (seconds_text(score.tempo_map.ms(time)) for time in (start, end))
        message = f"the cut is empty: it starts at {first} and ends at {last}"
        raise fault(score, message, _contents(score))
    return Stretch(start, end)


def _moment(score: Score, text: str, option: str, after: Time | None) -> Time:
    """A name that comes several times means the first of them that is later than `after`."""
    if named := _named(score, text):
        later = (each.start for each in named if after is None or each.start > after)
        return next(later, named[0].start)
    if (ms := clock_ms(text)) is not None:
        return _time_at(score, ms)
    if found := re.fullmatch(r"bar[: ]?([0-9]{1,9})", text.lower()):
        return _bar_line(score, int(found[1]))
    message = f'{option} "{text}" is not a time, a bar or a name in this song'
    forms = suggest(text, _landmarks(score), "write 20s, 1:05 or bar:17")
    raise fault(score, message, f"{forms}{'' if forms.endswith('?') else ';'} {_contents(score)}")


def _time_at(score: Score, ms: Time) -> Time:
    """Notes that are on a MIDI file's ticks stay on them. A recording is cut exactly."""
    time = score.tempo_map.time(ms)
    if time >= score.length or score.samples:
        return time
    tick = divide(QUARTER, score.midi.resolution)
    return min(nearest(time, tick) * tick, score.length)


def _bar_line(score: Score, number: int) -> Time:
    """The bar after the last starts where the song ends."""
    for bar in score.bars.between(0, score.length):
        if bar.number == number:
            return bar.start
    if number == _last_bar(score) + 1:
        return score.length
    raise fault(score, f"there is no bar {number}", _contents(score))


def _last_bar(score: Score) -> int:
    bar = score.bars.at(score.length)
    return bar.number - 1 if bar.start == score.length else bar.number


def _plain(name: str) -> str:
    return name.strip().casefold()


def _named(score: Score, text: str) -> list[Stretch]:
    """Each stretch with that name, or only the second for chorus:2."""
    landmarks = _landmarks(score)
    by_plain_name = {_plain(name): found for name, found in reversed(landmarks.items())}
    if found := landmarks.get(text) or by_plain_name.get(_plain(text)):
        return found
    numbered = re.fullmatch(r"(.*[^0-9].*):([0-9]{1,9})", text)
    if not numbered or not (found := by_plain_name.get(_plain(numbered[1]))):
        return []
    name, number = numbered[1], int(numbered[2])
    if not 1 <= number <= len(found):
        raise fault(score, f'there is no "{text}": "{name}" comes {counted(len(found), "time")}')
    return [found[number - 1]]


def _landmarks(score: Score) -> dict[str, list[Stretch]]:
    """Sections, and then marks, each of which lasts until the next of its kind."""
    found: dict[str, list[Stretch]] = {}
    for section in score.sections:
        stretch = Stretch(section.time - section.upbeat, section.end)
        found.setdefault(section.name, []).append(stretch)
    sections = set(found)
    labels = score.marks_of(Label)
    for marks in (
        [(mark.time, mark.name + "'" * mark.variation) for mark in score.marks_of(Rehearsal)],
        [(label.time, label.text.strip()) for label in labels if label.kind == "marker"],
        [(label.time, label.text.strip()) for label in labels if label.kind == "cue"],
        [(point.time, point.kind) for point in score.marks_of(Point)],
    ):
        times = sorted({time for time, _ in marks})
        ends = dict(zip(times, [*times[1:], score.length], strict=False))
        for time, name in marks:
            if name and name not in sections:
                found.setdefault(name, []).append(Stretch(time, ends[time]))
    return found


def _contents(score: Score) -> str:
    length = seconds_text(score.tempo_map.ms(score.length))
    if all(note.sound in score.samples for part in score.parts for note in part.notes):
        return f"it lasts {length}"
    text = f"the song lasts {length}, in {counted(_last_bar(score), 'bar')}"
    if names := list(_landmarks(score)):
        text += f", and has {listed(names[:MOST_NAMES], 'and')}"
    if len(names) > MOST_NAMES:
        text += ", among others"
    return text
