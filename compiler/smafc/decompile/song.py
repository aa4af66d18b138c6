"""A whole score as text."""

from __future__ import annotations

from typing import assert_never

from smafc.decompile import heading, lyrics, singing
from smafc.decompile.layout import bar_lines
from smafc.decompile.part import Staff
from smafc.decompile.pcm_voices import pcm_voice_lines
from smafc.decompile.precision import Precision
from smafc.decompile.screen import screen_lines
from smafc.decompile.sections import section_lines
from smafc.decompile.spelling import VALUES
from smafc.decompile.statements import (
    Direction,
    StatedMark,
    chart_bars,
    hand_name,
    mark_text,
    settings_of,
    tempo_text,
)
from smafc.evaluate.values import Span
from smafc.score.limits import PORT_CHANNELS
from smafc.score.marks import (
    Chord,
    Fingering,
    Fretboard,
    Guide,
    Key,
    Label,
    Mark,
    Phrase,
    Point,
    Practice,
    Rehearsal,
    Voicing,
)
from smafc.score.parts import DRUM_CHANNEL, ROLES, Part
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.source.diagnostics import Report
from smafc.source.quoting import quote
from smafc.source.tuples import NamedTuple


class Notated(NamedTuple):
    """A score as a source, and the files that the source names."""

    text: str  # Its lines are broken, but not yet indented.
    files: dict[str, bytes]  # waves and pictures, by name


def notate(score: Score, stem: str, quantize: int, report: Report, chart_end: Time = 0) -> Notated:
    """The names of the side files start with `stem`. The chart reaches at least `chart_end`."""
    files: dict[str, bytes] = {}

    def store(name: str, data: bytes) -> str:
        files[f"{stem}.{name}"] = data
        return quote(f"{stem}.{name}")

    score = replace(score, parts=[*score.parts, *_parts_for_marks(score)])
    precision, drums = Precision(score, quantize), heading.DrumNames(score)
    song_marks, part_marks = sort_marks(score.marks)
    top = heading_lines(score, precision, store)
    top += (mark_text(mark) for mark in song_marks if not mark.time)
    sounds = [line for voice in score.voices for line in heading.voice_lines(voice)]
    sounds += [*pcm_voice_lines(score, store), *drums.lines]
    sounds += (line for sample in score.samples for line in heading.sample_lines(sample, store))

    staves = []
    directions = _conductor_directions(score, song_marks)
    if directions or not score.parts:
        staves.append(Staff(Part("conductor", score.at, silent=True), directions, precision, drums))
    staves += (_staff(part, part_marks, precision, drums) for part in score.parts)
    if part_marks:
        report.warning(score.at, "left out: practice marks that belong to no note or part")
    words = _lyrics(score, staves, precision, drums)
    music = _music(staves, precision, report)
    chart = []
    if chords := score.marks_of(Chord):
        chart = ["chords {", *bar_lines(list(chart_bars(chords, precision, chart_end))), "}"]
    screen = list(screen_lines(score.screen, store))
    groups = [top, sounds, *music, section_lines(precision), chart, words, screen]
    return Notated("\n\n".join("\n".join(lines) for lines in groups if lines) + "\n", files)


def _parts_for_marks(score: Score) -> list[Part]:
    """A part with no notes for each channel that has only marks. A fingering needs its note."""
    marks = (m for m in score.marks if isinstance(m, Phrase | Guide | Fretboard | Voicing))
    channels = {mark.channel for mark in marks if mark.channel is not None}
    channels -= {part.channel for part in score.parts}
    taken, found = {part.name for part in score.parts}, []
    for channel in sorted(channels):
        name = f"marks_{channel + 1}"
        while name in taken:
            name += "_"
        found.append(Part(name, score.at, channel, drums=channel % PORT_CHANNELS == DRUM_CHANNEL))
    return found


def sort_marks(marks: list[Mark]) -> tuple[list[StatedMark], list[Practice]]:
    """Those for the whole song, and those that must stand in a part."""
    of_song: list[StatedMark] = []
    of_parts: list[Practice] = []
    for mark in marks:
        match mark:
            case Key() | Rehearsal() | Label() | Point() | Fretboard(channel=None):
                of_song.append(mark)
            case Phrase(channel=None):
                of_song.append(mark)
            case Phrase() | Guide() | Fingering() | Fretboard() | Voicing():
                of_parts.append(mark)
            case Chord():
                pass  # They make the chart.
            case _:
                assert_never(mark)
    return of_song, of_parts


def heading_lines(score: Score, precision: Precision, store: heading.Store) -> list[str]:
    lines = list(heading.credit_lines(score.credits))
    for symbol, credits in score.languages.items():
        lines += [f"language {symbol} {{", *heading.credit_lines(credits), "}"]
    lines += heading.midi_lines(score.midi, precision.text)
    lines += heading.smaf_lines(score.smaf, not precision.quantize, store)
    tempo, meter = score.tempos[0], score.meters[0]
    lines += [tempo_text(tempo.microseconds), f"time {meter.beats}/{meter.unit}"]
    if score.pickup:
        length = VALUES.get(score.pickup) or precision.text(Span(score.pickup, "time"))
        lines.append(f"pickup {length}")
    return lines


def _conductor_directions(score: Score, marks: list[StatedMark]) -> list[Direction]:
    """All that comes too late for the heading."""
    directions = [
        Direction(tempo.time, tempo_text(tempo.microseconds), in_ticks=True)
        for tempo in score.tempos[1:]
    ]
    directions += (
        Direction(meter.time, f"time {meter.beats}/{meter.unit}", in_ticks=True)
        for meter in score.meters[1:]
    )
    directions += (Direction(mark.time, mark_text(mark)) for mark in marks if mark.time)
    return directions


def _staff(
    part: Part, marks: list[Practice], precision: Precision, drums: heading.DrumNames
) -> Staff:
    """The marks that find a place in it are taken out of `marks`."""
    channels = (part.channel, None)
    own = [mark for mark in marks if mark.channel in channels]
    own.sort(key=lambda mark: not isinstance(mark, Fretboard))  # A voicing needs its fretboard.
    boards = [board for board in precision.score.marks_of(Fretboard) if board.channel in channels]
    notes = {(note.time, note.key): note for note in part.notes} if own else {}
    directions, fingers = list(settings_of(part)), {}
    for mark in own:
        match mark:
            case Fingering():
                if not (note := notes.get((mark.time, mark.key))):
                    continue
                fingers[id(note)] = mark
            case Voicing():
                if not boards or len(boards[-1].tuning) != len(mark.strings):
                    continue
                directions.append(Direction(mark.time, mark_text(mark)))
            case Fretboard():
                directions.append(Direction(mark.time, mark_text(mark)))
            case Phrase():
                directions.append(Direction(mark.time, mark_text(mark), hand=hand_name(mark.left)))
            case Guide():
                pass  # The part's declaration has it.
            case _:
                assert_never(mark)
        marks.remove(mark)
    staff = Staff(part, directions, precision, drums)
    staff.fingers = fingers
    return staff


def _music(staves: list[Staff], precision: Precision, report: Report) -> list[list[str]]:
    """The lines of each part. The longest gives the song its length."""
    score = precision.score
    longest = max(staves, key=lambda staff: staff.end)
    too_long = longest.end > score.length and not precision.close_enough(longest.end, score.length)
    stops = any(point.kind == "stop" for point in score.marks_of(Point))
    if too_long and precision.base and not stops:
        message = "the last note is shorter than any note value, so a stop point ends the song"
        report.warning(score.at, message)
        longest.directions.append(Direction(score.length, "stop"))
    music = []
    for staff in staves:
        declaration = declaration_of(staff.part, score, precision.quantize)
        lines = staff.lines(declaration, to_the_end=staff is longest)
        music.append([f"part {staff.part.name} {{", *lines, "}"])
    return music


def _lyrics(
    score: Score, staves: list[Staff], precision: Precision, drums: heading.DrumNames
) -> list[str]:
    """Lines that no part can sing in time get a silent one, which is added to `staves`."""
    lines = lyrics.tidy(score.lines)
    found: list[str] = []
    for staff, own in singing.share_out(lines, staves, precision, drums):
        if found:
            found.append("")
        found += lyrics.lyrics_lines(own, staff.part.name, lines[0])
    return found


def declaration_of(part: Part, score: Score, quantize: int) -> list[str]:
    if part.silent:
        return ["silent"]
    first_drums = next((other for other in score.parts if other.drums), None)
    on_its_channel = [other for other in score.parts if other.channel == part.channel]
    usual_drums = part is first_drums and part.channel == DRUM_CHANNEL and len(on_its_channel) == 1
    wanted = {
        "drums": part.drums,
        f"channel {part.channel + 1}": not usual_drums,
        "vibrate": part.vibrate,
        "led": part.led,
        "overlap": part.overlap and not quantize,
        "key_control on": part.key_control is True,
        "key_control off": part.key_control is False,
        f"role {ROLES[part.role]}": part.role != 0,
    }
    found = [statement for statement, is_wanted in wanted.items() if is_wanted]
    if part is on_its_channel[0]:
        guides = {mark.left: mark.channel for mark in score.marks_of(Guide)}
        found += (
            f"guide {hand_name(left)}"
            for left, channel in guides.items()
            if channel == part.channel
        )
    return found
