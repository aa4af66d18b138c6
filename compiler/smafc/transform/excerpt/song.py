"""Cuts a whole score."""

from __future__ import annotations

from smafc.score.lyrics import Line
from smafc.score.marks import (
    PHRASE_ENDS,
    Chord,
    Fretboard,
    Guide,
    Key,
    Mark,
    Point,
    Rehearsal,
    Voicing,
)
from smafc.score.parts import Part
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.score.time import Time, last_at_each_time
from smafc.source.lazy import lazy
from smafc.transform.cut import retime
from smafc.transform.excerpt.channel import SLACK_MS, cut_channel
from smafc.transform.excerpt.fades import Fades, fade_channel
from smafc.transform.excerpt.parts import choose_parts, drop_idle_parts, drop_unused_sounds
from smafc.transform.excerpt.request import (
    Cut,
    Stretch,
    clock_ms,
    fault,
    find_stretch,
    seconds_text,
)

_cut_screen = lazy("smafc.transform.excerpt.screen:cut_screen")
_cut_samples = lazy("smafc.transform.excerpt.samples:cut_samples")


def cut_score(score: Score, cut: Cut) -> None:
    stretch = _stretch(score, cut)
    choose_parts(score, cut)
    if stretch:
        _keep_sounds(score, stretch)
    drop_idle_parts(score)
    start, end = stretch or (0, score.length)
    fades = _fades(score, cut, Stretch(start, end))
    if any(isinstance(note.sound, Sample) for part in score.parts for note in part.notes):
        _cut_samples(score, Stretch(start, end), fades)
    if stretch:
        _move_to_start(score, stretch)
    if fades.fade_in or fades.fade_out:
        for sharing in _channels(score):
            fade_channel(sharing, fades, score.tempo_map)
    drop_unused_sounds(score)


def _stretch(score: Score, cut: Cut) -> Stretch | None:
    """Fades alone belong at the ends of what a phone plays. None is the whole song."""
    if cut.start or cut.end:
        return find_stretch(score, cut)
    points = {point.kind: point.time for point in score.marks_of(Point)}
    if points and (cut.fade_in or cut.fade_out):
        return Stretch(points.get("start", 0), points.get("stop", score.length))
    return None


def _channels(score: Score) -> list[list[Part]]:
    channels: dict[int, list[Part]] = {}
    for part in score.parts:
        channels.setdefault(part.channel, []).append(part)
    return list(channels.values())


def _keep_sounds(score: Score, stretch: Stretch) -> None:
    onsets = [note.time for part in score.parts for note in part.notes]
    last_end = max((note.end for part in score.parts for note in part.notes), default=0)
    for sharing in _channels(score):
        cut_channel(sharing, stretch, score.tempo_map)
    if onsets and not any(part.notes for part in score.parts):
        times = (*stretch, min(onsets), last_end)
        start, end, first, last = (seconds_text(score.tempo_map.ms(time)) for time in times)
        hint = f"the first note starts at {first}, and the last ends at {last}"
        raise fault(score, f"nothing sounds from {start} to {end}", hint)


def _fades(score: Score, cut: Cut, stretch: Stretch) -> Fades:
    """A fade out ends with the last sound, and is not spent on a silence after it."""
    last_end = max((note.end for part in score.parts for note in part.notes), default=stretch.end)
    length = score.tempo_map.ms(min(last_end, stretch.end)) - score.tempo_map.ms(stretch.start)

    def fade_ms(text: str, name: str) -> Time:
        ms = clock_ms(text or "0")
        if ms is None:
            raise fault(score, f'the {name} "{text}" is not a length of time', "write 2s or 500ms")
        if ms > length + SLACK_MS:
            message = f"the {name} of {text} is longer than the {seconds_text(length)} that sound"
            raise fault(score, message)
        return min(ms, length)

    return Fades(fade_ms(cut.fade_in, "fade in"), fade_ms(cut.fade_out, "fade out"), length)


def _move_to_start(score: Score, stretch: Stretch) -> None:
    start, end = stretch
    score.marks = _marks(score.marks, stretch)
    score.lines = _lines(score, stretch)
    score.sections = [
        section._replace(upbeat=min(section.upbeat, max(section.time - start, 0)))
        for section in score.sections
        if section.end > start and section.time < end
    ]
    if "screen" in vars(score):
        _cut_screen(score, score.tempo_map.ms(start), score.tempo_map.ms(end))
    if start:
        bar = score.bars.at(start)
        score.pickup = 0 if bar.start == start else bar.end - start

    def move(time: Time) -> Time:
        return min(max(time, start), end) - start

    retime(score, move)
    tempos = [tempo._replace(time=move(tempo.time)) for tempo in score.tempos if tempo.time < end]
    meters = [meter._replace(time=move(meter.time)) for meter in score.meters if meter.time < end]
    score.tempos, score.meters = last_at_each_time(tempos), last_at_each_time(meters)
    score.forget_maps()


def _marks(marks: list[Mark], stretch: Stretch) -> list[Mark]:
    """The cut takes the place of the start and stop points."""
    in_force: dict[object, Mark] = {}
    inside: list[Mark] = []
    for mark in marks:
        if mark.time <= stretch.start and (subject := _lasting_subject(mark)):
            in_force[subject] = mark
        elif stretch.start <= mark.time < stretch.end and not isinstance(mark, Point):
            inside.append(mark)
    return [*in_force.values(), *_without_lone_ends(inside)]


def _without_lone_ends(marks: list[Mark]) -> list[Mark]:
    """A user phrase whose start is cut off needs no end."""
    names = {mark.name for mark in marks if isinstance(mark, Rehearsal)}
    lone = {end for start, end in PHRASE_ENDS.items() if start not in names}
    return [mark for mark in marks if not (isinstance(mark, Rehearsal) and mark.name in lone)]


def _lasting_subject(mark: Mark) -> object:
    """What it settles until the next such mark. None if it is only about its own moment."""
    match mark:
        case Key() | Chord():
            return type(mark)
        case Fretboard() | Voicing():
            return type(mark), mark.channel
        case Guide():
            return Guide, mark.left
        case _:
            return None


def _lines(score: Score, stretch: Stretch) -> list[Line]:
    start, end = stretch
    just_after = score.tempo_map.time(score.tempo_map.ms(start) + SLACK_MS)
    lines = []
    for line in score.lines:
        sung = [
            s for s in line.syllables if s.time < end and (s.time >= start or s.end > just_after)
        ]
        if not sung:
            continue
        if not sung[0].text:  # It carries on the ruby of a character that is already sung.
            earlier = line.syllables[: line.syllables.index(sung[0])]
            if base := next((syllable for syllable in reversed(earlier) if syllable.text), None):
                sung[0] = replace(sung[0], text=base.text)
        lines.append(replace(line, syllables=sung))
    return lines
