"""A whole score as text."""

from __future__ import annotations

from typing import NamedTuple

from smafc.decompile import heading, words
from smafc.decompile.part import Said, Staff, lines_of
from smafc.decompile.precision import Precision
from smafc.decompile.screen import screen_lines
from smafc.decompile.spelling import VALUES
from smafc.decompile.statements import chart_bars, mark_text, settings_of, tempo_text
from smafc.evaluate.values import Span
from smafc.score.marks import Chord, Fingering, Fretboard, Guide, Mark, Phrase, Point, Voicing
from smafc.score.parts import DRUM_CHANNEL, ROLES, Part
from smafc.score.song import Score
from smafc.source.diagnostics import Report
from smafc.source.quoting import quote


class Notated(NamedTuple):
    text: str  # Its lines are broken, but not yet indented.
    files: dict[str, bytes]  # waves and pictures, by name


def notate(score: Score, stem: str, quantize: int, report: Report) -> Notated:
    """The names of the side files start with `stem`."""
    files: dict[str, bytes] = {}

    def store(name: str, data: bytes) -> str:
        files[f"{stem}.{name}"] = data
        return quote(f"{stem}.{name}")

    precision, drums = Precision(score, quantize), heading.DrumNames(score)
    top = list(heading.credit_lines(score.credits))
    for symbol, credits in score.languages.items():
        top += [f"language {symbol} {{", *heading.credit_lines(credits), "}"]
    top += heading.midi_lines(score.midi, precision.text) + heading.smaf_lines(
        score.smaf, not quantize, store
    )
    top += [
        tempo_text(score.tempos[0].microseconds),
        f"time {score.meters[0].beats}/{score.meters[0].unit}",
    ]
    top += (
        [f"pickup {VALUES.get(score.pickup) or precision.text(Span(score.pickup, 'time'))}"]
        if score.pickup
        else []
    )
    general: list[Mark] = [
        mark
        for mark in score.marks
        if _channel(mark) is None and not isinstance(mark, Chord | Voicing)
    ]
    top += (mark_text(mark) for mark in general if not mark.time)
    sounds = [line for voice in score.voices for line in heading.voice_lines(voice)] + drums.lines
    sounds += (line for sample in score.samples for line in heading.sample_lines(sample, store))
    staves = _staves(score, general, precision, drums, report)
    lyrics = _lyrics(score, staves, precision, drums)
    longest = max(staves, key=lambda staff: staff.end)
    too_long = longest.end > score.length and not precision.same(longest.end, score.length)
    if (
        too_long
        and precision.base
        and not quantize
        and all(point.kind != "stop" for point in score.marks_of(Point))
    ):
        longest.said.append(
            Said(score.length, "stop")
        )  # The last note is shorter than any note value.
    music = [
        [
            f"part {s.part.name} {{",
            *s.lines(_declaration(s.part, score, quantize), s is longest),
            "}",
        ]
        for s in staves
    ]
    chords = score.marks_of(Chord)
    chart = ["chords {", *lines_of(list(chart_bars(chords, precision))), "}"] if chords else []
    groups = [top, sounds, *music, chart, lyrics, list(screen_lines(score.screen, store))]
    return Notated("\n\n".join("\n".join(lines) for lines in groups if lines) + "\n", files)


def _channel(mark: Mark) -> int | None:
    if isinstance(mark, Phrase):
        return mark.channel if mark.level < 8 else None
    return mark.channel if isinstance(mark, Guide | Fingering | Fretboard | Voicing) else None


def _staves(
    score: Score,
    general: list[Mark],
    precision: Precision,
    drums: heading.DrumNames,
    report: Report,
) -> list[Staff]:
    said = [
        Said(tempo.time, tempo_text(tempo.microseconds), in_ticks=True)
        for tempo in score.tempos[1:]
    ]
    said += (
        Said(meter.time, f"time {meter.beats}/{meter.unit}", in_ticks=True)
        for meter in score.meters[1:]
    )
    said += (Said(mark.time, mark_text(mark)) for mark in general if mark.time)
    staves = (
        [Staff(Part("conductor", score.at, silent=True), said, precision, drums)]
        if said or not score.parts
        else []
    )
    left = [mark for mark in score.marks if isinstance(mark, Voicing) or _channel(mark) is not None]
    boards = score.marks_of(Fretboard)
    for part in score.parts:
        notes = {(note.time, note.key): note for note in part.notes} if left else {}
        own, fingers, said = (
            [mark for mark in left if _channel(mark) in (part.channel, None)],
            {},
            list(settings_of(part)),
        )
        for mark in sorted(own, key=lambda mark: not isinstance(mark, Fretboard)):
            if isinstance(mark, Fingering):
                if not (note := notes.get((mark.time, mark.key))):
                    continue
                fingers[id(note)] = mark
            elif isinstance(mark, Voicing) and [
                len(b.tuning) for b in boards if b.channel in (part.channel, None)
            ][-1:] != [len(mark.strings)]:
                continue
            elif not isinstance(mark, Guide):
                hand = (
                    f"{{ hand {'left' if mark.left else 'right'}  {{}} }}"
                    if isinstance(mark, Phrase)
                    else "{}"
                )
                said.append(Said(mark.time, mark_text(mark), wrap=hand))
            left.remove(mark)
        staves.append(Staff(part, said, precision, drums))
        staves[-1].fingers = fingers
    if left:
        report.warning(score.at, "left out: practice marks that belong to no note or part")
    return staves


def _lyrics(
    score: Score, staves: list[Staff], precision: Precision, drums: heading.DrumNames
) -> list[str]:
    if not (lines := words.tidy(score.lines)):
        return []
    singer = next(
        (
            staff
            for staff in staves
            if staff.part.notes and not staff.part.drums and words.sing(lines, staff)
        ),
        None,
    )
    if not singer:
        staves.append(
            singer := Staff(words.timing_part(lines, score), [], precision, drums, apart=True)
        )
        words.sing(lines, singer)
    return words.lyrics_lines(lines, singer.part.name)


def _declaration(part: Part, score: Score, quantize: int) -> list[str]:
    if part.silent:
        return ["silent"]
    found = ["drums"] * part.drums
    first_drums = next((other for other in score.parts if other.drums), None)
    found += [f"channel {part.channel + 1}"] * (
        part is not first_drums
        or sum(p.channel == DRUM_CHANNEL for p in score.parts) != 1
        or part.channel != DRUM_CHANNEL
    )
    found += (
        name
        for name in ("vibrate", "led", "overlap")
        if getattr(part, name) and not (quantize and name == "overlap")
    )
    found += [f"key_control {'on' if part.key_control else 'off'}"] * (part.key_control is not None)
    found += [f"role {ROLES[part.role]}"] * bool(part.role)
    first = next(other for other in score.parts if other.channel == part.channel)
    guides = {mark.left: mark for mark in score.marks_of(Guide)}.values()
    return found + [
        f"guide {'left' if mark.left else 'right'}"
        for mark in guides
        if mark.channel == part.channel and part is first
    ]
