"""Cuts a sheet's bars into named sections, and writes the order of play as `arrange`."""

from __future__ import annotations

import re
from itertools import groupby, pairwise

from smafc.decompile.layout import braced, fill_lines
from smafc.evaluate.statements.conductor import MARKS
from smafc.score.sheet import Bar
from smafc.source.quoting import quote
from smafc.source.tuples import NamedTuple
from smafc.transcribe.form import Visit, find_endings

RESERVED = ("repeat", "ending", "transpose")  # These mean something else in an arrange.
LONGEST_NAME = 24


class Section(NamedTuple):
    """Bars that are always played through together."""

    name: str
    bars: range
    is_ending: bool


class Playing(NamedTuple):
    """One playing of a section."""

    section: Section
    visits: range  # indexes into all the song's visits


def cut(bars: list[Bar], rounds: list[list[Visit]], roles: dict[int, str]) -> list[Section]:
    """`roles` has "verse" or "chorus" for the bars at which the words show that one starts."""
    edges = {0, len(bars), *(index for index, bar in enumerate(bars) if bar.rehearsal)}
    for visits in rounds:
        edges |= {visits[0].bar, visits[-1].bar + 1}
        for before, after in pairwise(visits):
            if after.bar != before.bar + 1:
                edges |= {before.bar + 1, after.bar}
    roles = {_near_edge(index, edges): role for index, role in roles.items()}
    edges.update(roles)
    played = {visit.bar for visits in rounds for visit in visits}
    spans = [range(*pair) for pair in pairwise(sorted(edges)) if pair[0] in played]
    endings = find_endings(bars)
    sections: list[Section] = []
    taken = set(RESERVED)
    for span in spans:
        name = _slug(bars[span.start].rehearsal)
        if not name and span.start in endings:
            name = f"ending{endings[span.start].passes[0]}"
        name = name or _plain_name(bars, span, roles, len(spans))
        sections.append(Section(_unique(name, taken), span, span.start in endings))
    return sections


def _near_edge(index: int, edges: set[int]) -> int:
    """Words may start a bar before or after the sign that opens their section."""
    return next((bar for bar in (index, index - 1, index + 1) if bar in edges), index)


def _slug(rehearsal: str) -> str:
    name = "_".join(re.findall(r"[^\W_]+", rehearsal))[:LONGEST_NAME]
    if name[:1].isdigit():
        return f"figure{name}"
    return name if len(name) <= 2 else name.lower()


def _plain_name(bars: list[Bar], span: range, roles: dict[int, str], count: int) -> str:
    first = bars[span.start]
    if count == 1:
        return "song"
    if span == range(1) and not first.repeat_end:
        return "lead_in"
    if span.start in roles:
        return roles[span.start]
    if first.coda is not None:
        return "coda"
    if span.start == 0 and bars[min(span.stop, len(bars) - 1)].repeat_start:
        return "strain" if bars[span[-1]].repeat_end else "opening"
    if span.stop == len(bars) and not bars[-1].repeat_end:
        return "close"
    return "strain"


def _unique(stem: str, taken: set[str]) -> str:
    name, count = stem, 1
    while name.lower() in taken:
        count += 1
        name = f"{stem}_{count}"
    taken.add(name.lower())
    return name


def mark_lines(rehearsal: str) -> list[str]:
    """A rehearsal mark that XF has no code for is kept as a marker."""
    if not rehearsal:
        return []
    for name in (rehearsal, rehearsal.lower()):
        if re.sub(r"'{1,7}$", "", name) in MARKS:
            return [f"mark {name}"]
    return [f"marker {quote(rehearsal)}"]


def playings(sections: list[Section], rounds: list[list[Visit]]) -> list[list[Playing]]:
    """For each round."""
    by_first_bar = {section.bars.start: section for section in sections}
    found, passed = [], 0
    for visits in rounds:
        found.append(
            [
                Playing(section, range(index, index + len(section.bars)))
                for index, visit in enumerate(visits, passed)
                if (section := by_first_bar.get(visit.bar))
            ]
        )
        passed += len(visits)
    return found


def arrange_lines(sections: list[Section], by_round: list[list[Playing]]) -> list[str]:
    """Nothing, if each section plays once and in order."""
    orders = [[playing.section for playing in each] for each in by_round]
    if orders == [sections]:
        return []
    lines: list[str] = []
    for order, same in groupby(orders):
        count = len(list(same))
        own = list(fill_lines(_folded(order)))
        lines += own if count == 1 else braced(f"repeat {count} {{", own)
    return braced("arrange {", lines)


def _folded(order: list[Section]) -> list[str]:
    """Names, and repeats for what comes again."""
    words = []
    while order:
        body, endings, rest = _best_repeat(order)
        if len(endings) == 1:
            words.append(order[0].name)
        else:
            inside = " ".join([*_folded(body), *_ending_blocks(endings)])
            words.append(f"repeat {len(endings)} {{ {inside} }}")
        order = rest
    return words


def _ending_blocks(endings: list[list[Section]]) -> list[str]:
    passes: dict[str, list[str]] = {}
    for number, ending in enumerate(endings, 1):
        if ending:
            passes.setdefault(" ".join(_folded(ending)), []).append(str(number))
    return [f"ending {' '.join(numbers)} {{ {text} }}" for text, numbers in passes.items()]


def _best_repeat(order: list[Section]) -> tuple[list[Section], list[list[Section]], list[Section]]:
    """The repeat at the start that saves most: its body, each pass's ending, and what follows."""
    starts = [index for index, section in enumerate(order) if section == order[0]]
    passes = [order[start:stop] for start, stop in pairwise([*starts, len(order)])]
    count, size, shared = 1, 1, len(passes[0])
    for tried, each in enumerate(passes[1:], 2):
        pairs = zip(passes[0][:shared], each, strict=False)
        shared = next((n for n, (a, b) in enumerate(pairs) if a != b), min(shared, len(each)))
        if (tried - 1) * shared > (count - 1) * size:
            count, size = tried, shared
    endings = [each[size:] for each in passes[: count - 1]]
    rest = order[starts[count - 1] + size :]
    last = rest[:1] if any(endings) and rest and rest[0].is_ending else []
    return order[:size], [*endings, last], rest[len(last) :]
