"""A MusicXML file to a sheet."""

from __future__ import annotations

from operator import attrgetter
from xml.etree.ElementTree import Element

from smafc.formats.musicxml import instruments
from smafc.formats.musicxml.credits import read_credits
from smafc.formats.musicxml.document import read_document
from smafc.formats.musicxml.form import Form
from smafc.formats.musicxml.measures import MeasureReader, Metre
from smafc.formats.musicxml.notes import Player
from smafc.formats.musicxml.place import Place, one_line
from smafc.formats.musicxml.tempo import settle_tempos
from smafc.score.limits import MAX_BARS, TOO_MANY_BARS
from smafc.score.sheet import Bar, PartBar, Sheet, SheetPart, place
from smafc.score.time import WHOLE, divide
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position

MAX_PART_BARS = 500_000  # the parts times the bars
TIMED_LISTS = ("keys", "dynamics", "hairpins", "pedals", "settings", "harmonies", "words")


def read_musicxml(data: bytes, at: Position, report: Report) -> Sheet:
    root = read_document(data, at)
    parts = _parts(root, at)
    sheet = Sheet(_bars(parts, at), credits=read_credits(root))
    form = Form(sheet.bars)
    metres: dict[int, Metre] = {}
    entries = root.findall("part-list/score-part")
    entry_by_id = {entry.get("id"): entry for entry in entries}
    for number, element in enumerate(parts):
        in_order = entries[number] if number < len(entries) else Element("score-part")
        entry = entry_by_id.get(element.get("id"), in_order)
        for part, player in _players(element, entry, element.get("id") or f"P{number + 1}"):
            reader = MeasureReader(form, metres, player)
            for index, measure in enumerate(element.findall("measure")):
                here = Place(at, report, place(part, sheet.bars[index]))
                part.bars.append(reader.read(measure, index, here))
            missing = len(sheet.bars) - len(part.bars)
            part.bars += [PartBar(transpose=player.transpose) for _ in range(missing)]
            sheet.parts.append(part)
    form.settle_codas()
    _settle_metres(sheet.bars, metres)
    _settle_times(sheet)
    settle_tempos(sheet, at, report)
    return sheet


def _parts(root: Element, at: Position) -> list[Element]:
    """Each holds its measures, whichever way the file nests them."""
    if root.tag == "score-partwise":
        return root.findall("part")
    if root.tag != "score-timewise":
        hint = "in a notation program, export it as MusicXML"
        raise Fault(at, f"this is not a MusicXML score: it opens with <{root.tag}>", hint)
    parts: dict[str, Element] = {}
    for index, measure in enumerate(root.findall("measure")):
        for music in measure.findall("part"):
            name = music.get("id", "")
            part = parts.setdefault(name, Element("part", id=name))
            _check_size(len(parts), index + 1, at)
            part.extend([Element("measure", measure.attrib) for _ in range(index + 1 - len(part))])
            part[index].extend(music)
    return list(parts.values())


def _check_size(parts: int, bars: int, at: Position) -> None:
    if bars > MAX_BARS:
        raise Fault(at, TOO_MANY_BARS)
    if parts * bars > MAX_PART_BARS:
        raise Fault(at, f"the parts have more than {MAX_PART_BARS:,} bars in all, the limit")


def _bars(parts: list[Element], at: Position) -> list[Bar]:
    measures = max((part.findall("measure") for part in parts), key=len, default=[])
    if not measures:
        raise Fault(at, "this score has no bars")
    _check_size(len(parts), len(measures), at)
    return [
        Bar(one_line(each.get("number")) or str(count), implicit=each.get("implicit") == "yes")
        for count, each in enumerate(measures, 1)
    ]


def _players(element: Element, entry: Element, name: str) -> list[tuple[SheetPart, Player]]:
    """One who plays both drums and pitches needs two channels, and so becomes two parts."""
    part, keys = instruments.new_part(entry, name), instruments.drum_keys(entry)
    has_pitches = next(element.iter("pitch"), None) is not None
    has_unpitched = next(element.iter("unpitched"), None) is not None
    has_drum_clef = any(sign.text == "percussion" for sign in element.iter("sign"))
    is_kit = part.channel == instruments.DRUM_CHANNEL and (has_unpitched or has_drum_clef)
    if is_kit or (has_unpitched and not has_pitches):
        part.drums, part.program = True, None
        return [(part, Player(keys, drums=True, all_are_drums=True))]
    if not has_unpitched or not keys:
        return [(part, Player(keys, drums=False))]
    twin = SheetPart(f"{part.name} drums", volume=part.volume, pan=part.pan, drums=True)
    return [
        (part, Player(keys, drums=False, has_twin=True)),
        (twin, Player(keys, drums=True, has_twin=True)),
    ]


def _settle_metres(bars: list[Bar], metres: dict[int, Metre]) -> None:
    metre = (4, 4)
    for index, bar in enumerate(bars):
        metre = metres.get(index, metre)
        bar.beats, bar.unit = metre
        bar.length = bar.length or divide(WHOLE * bar.beats, bar.unit)


def _settle_times(sheet: Sheet) -> None:
    """Puts each list in order. An offset can move a sign no further than the end of its bar."""
    for index, bar in enumerate(sheet.bars):
        lists = [getattr(part.bars[index], name) for part in sheet.parts for name in TIMED_LISTS]
        for signs in filter(None, [bar.tempos, *lists]):
            signs.sort(key=attrgetter("time"))
            signs[:] = [sign._replace(time=min(sign.time, bar.length)) for sign in signs]
