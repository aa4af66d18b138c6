"""Turns marked notes into the notes that sound, once the bars and the tempo map are known."""

from __future__ import annotations

from smafc.evaluate.note_marks.model import Grace, Marked, MarkedNote
from smafc.evaluate.note_marks.ornaments import Stroke, strokes_of
from smafc.evaluate.state import FULL, Environment, Gate, NoteTiming
from smafc.evaluate.timing import shifted, swung, swung_span
from smafc.evaluate.values import Span
from smafc.score.parts import Note
from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.score.time import WHOLE, Time, divide
from smafc.source.library import table


@record
class _Playing:
    """A marked note on its way to being played. Its times are after swing, and before any shift."""

    marked: MarkedNote
    timing: NoteTiming
    beat: Time  # where its syllable stays
    start: Time  # after any grace notes
    end: Time
    delay: Time = 0  # of its entry in an arpeggio
    is_grace: bool = False


def play_marks(env: Environment, marked: Marked) -> None:
    """It takes over the timings of the marked notes."""
    score, pending = env.score, env.pending
    timings = {timing.note: timing for timing in pending.note_timings}
    pending.note_timings = [each for each in pending.note_timings if each.note not in marked.notes]
    playings = {}
    for note, marked_note in marked.notes.items():
        timing = timings.get(note) or NoteTiming(note, FULL, None, None)
        start, length = swung_span(timing, score)
        playings[note] = _Playing(marked_note, timing, start, start, start + length)
    for grace in marked.graces:
        _make_room(grace, playings, score)
    for chord in marked.arpeggios:
        _spread([playings[note] for note in sorted(chord, key=lambda note: note.key)], score)
    played = {note: _play(playing, env) for note, playing in playings.items()}
    for part in score.parts:
        part.notes = [each for note in part.notes for each in played.get(note, (note,))]


def _make_room(grace: Grace, playings: dict[Note, _Playing], score: Score) -> None:
    rule, count = table("marks")["grace"], len(grace.chords)
    time = swung(grace.time, grace.swing, score)
    main_length = swung(grace.time + grace.main_length, grace.swing, score) - time
    step = min(divide(WHOLE, rule["step"]), divide(main_length * rule["most"], 100 * count))
    for chord in grace.chords:
        for note in chord:
            playing = playings[note]
            playing.start, playing.end, playing.is_grace = time, time + step, True
        time += step
    for note in grace.main_notes:
        playings[note].start = time


def _spread(chord: list[_Playing], score: Score) -> None:
    """The chord is from low to high. Each of its notes enters before the first of them ends."""
    step = divide(WHOLE, table("marks")["arpeggio"]["step"])
    for playing in chord:
        end = min(playing.end, _release(playing, playing.start, playing.end, 0, score))
        step = min(step, divide(end - playing.start, len(chord)))
    for place, playing in enumerate(chord):
        playing.delay = place * step


def _play(playing: _Playing, env: Environment) -> list[Note]:
    """The written note is left with the times of the whole, which its syllable takes."""
    score, timing = env.score, playing.timing
    note, velocity = timing.note, _velocity(playing)
    shift: Time = 0
    with env.report.catching():
        shift = shifted(playing.beat, timing.shift, score, note.at) - playing.beat
    start, end = playing.start + shift, playing.end + shift
    if hold := _exact_length(timing):
        end = hold.after(start, score)
    sounding = []
    strokes = strokes_of(note, playing.marked.shares, start + playing.delay, end, shift, env)
    for stroke in strokes:
        release = _stroke_end(playing, stroke, len(strokes) == 1, shift, score)
        sounding.append(Note(stroke.start, release, stroke.key, velocity, note.at, note.sound))
    sounding[0].sweep = note.sweep
    sounding[-1].slurred = playing.marked.slurred and not playing.marked.struck_again
    note.time, note.end = playing.beat + shift, sounding[-1].end
    return sounding


def _stroke_end(playing: _Playing, stroke: Stroke, alone: bool, shift: Time, score: Score) -> Time:
    if stroke.runs_on or _exact_length(playing.timing):
        return stroke.end
    # The notes of an arpeggio end together, so they are measured from the start of the chord.
    start = stroke.start - playing.delay if alone else stroke.start
    return _release(playing, start, stroke.end, shift, score)


def _release(playing: _Playing, start: Time, end: Time, shift: Time, score: Score) -> Time:
    """Where a key that is struck for this stretch is let go. The first rule that applies wins."""
    timing, last = playing.timing, playing.marked.shares[-1]
    if hold := _exact_length(timing):
        return hold.after(start, score)
    if last.marks.length is not None and last.end == timing.note.end:
        if last.start != timing.note.time:  # It acts on the last of tied notes alone.
            start = max(start, swung(last.start, last.swing, score) + shift)
        if start >= end:
            return end
        return Gate(last.marks.length).end(start, end - start, score)
    if timing.hold:  # A sample rings out.
        return timing.hold.after(start, score)
    if playing.marked.slurred or playing.is_grace:
        return end
    return timing.gate.end(start, end - start, score)


def _exact_length(timing: NoteTiming) -> Span | None:
    """The sounding length in the note's round brackets, as against a sample's own."""
    sound = timing.note.sound
    if isinstance(sound, Sample) and timing.hold == Span(sound.ms, "ms"):
        return None
    return timing.hold


def _velocity(playing: _Playing) -> int:
    note, first = playing.timing.note, playing.marked.shares[0]
    if first.start != note.time:  # The first of the tied notes has no mark.
        return note.velocity
    return min((first.marks.dynamic or note.velocity) + (first.marks.stress or 0), 127)
