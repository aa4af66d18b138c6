"""Sections, their parts and the patterns that they play, as lines of text."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, groupby, product
from string import ascii_lowercase, digits

from smafc.decompile.layout import braced, fill_lines
from smafc.evaluate.values import DYNAMICS
from smafc.score.time import Time
from smafc.tidy.text.folding import Patterns, with_repeats
from smafc.tidy.text.items import Block, Item, Measure, Word
from smafc.tidy.text.levels import Levels
from smafc.tidy.text.playings import CHART, Cell, Lane, Playing
from smafc.tidy.text.printing import Printer

DYNAMIC_NAMES = {velocity: name for name, velocity in DYNAMICS.items()}
LONGEST_STEM = 4


def changes(old: Levels, new: Levels) -> list[str]:
    wanted = {
        f"octave {new.octave}": old.octave != new.octave,
        f"velocity {DYNAMIC_NAMES.get(new.velocity, new.velocity)}": old.velocity != new.velocity,
        f"gate {new.gate}": old.gate != new.gate,
        f"sing {'on' if new.sing else 'off'}": old.sing != new.sing,
    }
    return [statement for statement, is_wanted in wanted.items() if is_wanted]


def letters() -> Iterator[str]:
    for length in count(1):
        yield from map("".join, product(ascii_lowercase, repeat=length))


def _pattern_stem(part: str) -> str:
    """A pattern is named after its part, if that has a short name."""
    words = [word for word in part.split("_") if word.isalpha()]
    if "drums" in words:
        return "beat"
    return words[-1] if words and len(words[-1]) <= LONGEST_STEM else "riff"


def _items(playings: list[list[Cell]], levels: Levels) -> list[Item]:
    """One lane of a section. Where its playings differ, each has a block."""
    items: list[Item] = []
    columns = zip(*playings, strict=True)
    for same, group in groupby(columns, key=lambda column: len(set(column)) == 1):
        stretch = list(group)
        if same:
            for cell, *_ in stretch:
                items += [*changes(levels, cell.levels or levels), cell.measure]
                levels = cell.levels or levels
            continue
        numbers: dict[tuple[Cell, ...], list[str]] = defaultdict(list)
        for number, cells in enumerate(zip(*stretch, strict=True), 1):
            numbers[cells].append(str(number))
        for cells, own in numbers.items():
            body = with_repeats(_items([list(cells)], levels))
            items.append(Block(f"playing {' '.join(own)}", tuple(body)))
    return items


def _without_last_rests(items: list[Item]) -> list[Item]:
    end = len(items)
    while end and isinstance(last := items[end - 1], Measure) and last.is_rest:
        end -= 1
    return items[:end]


class Book:
    """The music of all the sections, with its patterns found."""

    def __init__(self, sections: list[list[Playing]]) -> None:
        self.sections, self.patterns = sections, Patterns()
        self.usual = self.usual_levels()
        self.passages: list[dict[str, list[int]]] = [self.add(section) for section in sections]
        self.patterns.find()
        self.names: dict[int, str] = {}
        seen = Counter[str]()
        for number in self.patterns.patterns:
            stem = _pattern_stem(self.patterns.owners[number])
            seen[stem] += 1
            self.names[number] = f"{stem}{seen[stem]}"

    def usual_levels(self) -> dict[str, Levels]:
        """What each part is declared with: the settings that most of its passages open with."""
        openings: dict[str, list[Levels]] = defaultdict(list)
        for first, *_ in self.sections:
            for (name, _number), cells in first.lanes.items():
                openings[name] += [cell.levels for cell in cells if cell.levels][:1]
        usual: dict[str, Levels] = defaultdict(Levels)
        for name, found in openings.items():
            if found:
                columns = zip(*found, strict=True)
                octave, velocity, gate, _ = (Counter(c).most_common(1)[0][0] for c in columns)
                usual[name] = Levels(octave, velocity, gate)
        return usual

    def opening(self, section: list[Playing], name: str) -> Levels:
        upbeat = section[0].upbeats.get(name)
        return upbeat.levels if upbeat and upbeat.levels else self.usual[name]

    def add(self, section: list[Playing]) -> dict[str, list[int]]:
        """The passages of each part's voices."""
        first = section[0]
        whole: dict[Lane, list[Item]] = {
            lane: _items([p.lanes[lane] for p in section], self.opening(section, lane[0]))
            for lane in first.lanes
            if lane != CHART
        }
        kept = {lane: _without_last_rests(items) for lane, items in whole.items()}
        if whole and all(kept[lane] != whole[lane] for lane in whole):
            longest = max(whole, key=lambda lane: len(kept[lane]))
            kept[longest] = whole[longest]  # It gives the section its length.
        passages: dict[str, list[int]] = defaultdict(list)
        for (name, number), items in kept.items():
            if number == 0 and name in first.lyrics and not items:
                items = whole[name, number]  # The first voice is the one that sings.
            if items:
                passages[name].append(self.patterns.add(items, name))
        return passages

    def pattern_lines(self) -> list[str]:
        lines = []
        for number, name in sorted(self.names.items(), key=lambda pair: pair[1].rstrip(digits)):
            body = Printer(self.names).lines(self.patterns.passages[number])
            lines += braced(f"pattern {name} {{", body)
        return lines

    def music(self, index: int, name: str) -> list[str]:
        """What one part plays in one section."""
        section = self.sections[index]
        opening: list[Item] = [*changes(self.usual[name], self.opening(section, name))]
        if upbeat := section[0].upbeats.get(name):
            opening.append(Block("upbeat", (upbeat.measure,)))
        voices = [self.patterns.passages[number] for number in self.passages[index].get(name, [])]
        if len(voices) == 1:
            return Printer(self.names).lines(opening + voices[0])
        lines = Printer(self.names).lines(opening)
        if voices:
            blocks = (braced("{", Printer(self.names).lines(voice)) for voice in voices)
            lines += ["voices {", *(line for block in blocks for line in block), "}"]
        return lines

    def chart(self, index: int) -> list[str]:
        charts = [playing.lanes.get(CHART, []) for playing in self.sections[index]]
        if all(word.text == "." for cells in charts for c in cells for word in c.measure.words):
            return []
        return braced("chords {", Printer({}).lines(with_repeats(_items(charts, Levels()))))

    def lyrics(self, index: int) -> list[str]:
        """A block for each verse, or only one if they are all the same."""
        section = self.sections[index]
        lines: list[str] = []
        for name in section[0].lyrics:
            verses = [playing.lyrics[name] for playing in section]
            if all(verse == verses[0] for verse in verses):
                verses = verses[:1]
            lines += (line for verse in verses for line in verse)
        return lines

    def section_lines(self, parts: list[str]) -> list[list[str]]:
        """Each section, and then the order of play."""
        groups = []
        order: dict[Time, tuple[str, int]] = {}
        for index, name in enumerate(self.section_names()):
            section = self.sections[index]
            lines = [*filter(None, [section[0].mark]), *self.chart(index)]
            for part in parts:
                if music := self.music(index, part):
                    lines += braced(f"{part} {{", music)
            groups.append([f"section {name} {{", *lines, *self.lyrics(index), "}"])
            order |= {playing.time: (name, playing.semitones) for playing in section}
        words = _arrangement([order[time] for time in sorted(order)])
        return [*groups, braced("arrange {", list(fill_lines(words)))]

    def section_names(self) -> list[str]:
        names, seen, unnamed = [], Counter[str](), letters()
        for section in self.sections:
            stem = _role(section, self.sections) or f"strain_{next(unnamed)}"
            seen[stem] += 1
            names.append(stem if seen[stem] == 1 else f"{stem}_{seen[stem]}")
        return names


def _arrangement(played: list[tuple[str, int]]) -> list[str]:
    """`played` has the section's name and the transposition of each playing."""
    words = []
    for semitones, group in groupby(played, key=lambda pair: pair[1]):
        names: list[Item] = [Measure((Word(name),), checked=False) for name, _ in group]
        own = _order(with_repeats(names))
        words += [f"transpose {semitones} {{ {' '.join(own)} }}"] if semitones else own
    return words


def _order(items: list[Item]) -> list[str]:
    words = []
    for item, group in groupby(items):
        times = len(list(group))
        if isinstance(item, Block):
            words += [f"{item.head} {{ {' '.join(_order(list(item.body)))} }}"] * times
        elif isinstance(item, Measure):
            name = item.words[0].text
            words.append(f"repeat {times} {{ {name} }}" if times > 1 else name)
    return words


def _role(section: list[Playing], sections: list[list[Playing]]) -> str:
    """What its mark, its words or its place say that it is."""
    first = section[0]
    marked = first.mark.removeprefix("mark ").rstrip("'")
    if len(marked) > 1:
        return "outro" if marked == "ending" else marked
    if first.lyrics:
        same_words = len(section) > 1 and all(p.lyrics == first.lyrics for p in section)
        return "chorus" if same_words else "verse"
    if len(section) == 1 and not marked and section is sections[0]:
        return "intro"
    return ""
