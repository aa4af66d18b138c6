"""A part's notes as chords with written lengths."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise

from smafc.score.parts import Note, Part
from smafc.score.record import field, record
from smafc.score.sounds import Sample
from smafc.score.time import QUARTER, Bars, Time, distance, divide, nearest

EIGHTH, SIXTEENTH = QUARTER // 2, QUARTER // 4
DIVISIONS = (1, 2, 4, 3, 6, 8, 12, 5, 16)  # of a quarter note, the plainest first
ONE_VALUE = [SIXTEENTH * count for count in (16, 8, 4, 2, 12, 6, 1, 3)]  # the plainest first
SWUNG = 2 * QUARTER // 3
FEWEST_SWUNG = 8
SAME_LENGTH = 0.5  # Notes are one chord if the shortest has this share of the longest.


@record
class Strike:
    """A note or chord, written from `time` to `end`."""

    time: Time
    end: Time
    notes: list[Note]  # from low to high
    sounds: Time
    shift: Time = 0
    exact: bool = False  # How long it sounds must be written out.
    uneven: bool = False  # Some of its notes ring on, each for a length of its own.
    sung: bool = False
    lag: Time = 0  # its part's `shift`
    grace: list[Note] = field(default_factory=list)  # a note that takes its start

    @property
    def velocity(self) -> int:
        return max(note.velocity for note in self.notes)

    @property
    def gate(self) -> int:
        return min(100, nearest(100 * self.sounds, self.end - self.time))

    def cut(self, end: Time) -> None:
        """Write it shorter. It sounds as before, unless the difference is small."""
        if end < self.end:
            self.exact = self.exact or self.sounds > (end - self.time) * 5 // 4
            self.end = end


class Beats:
    """How a part divides each quarter note."""

    def __init__(self, onsets: list[Time], bars: Bars) -> None:
        self.bars = bars
        offsets: dict[Time, set[Time]] = defaultdict(set)
        for onset in onsets:
            start = self.start(onset)
            offsets[start].add(onset - start)
        self.divisions = {start: _division(own) for start, own in offsets.items()}

    def start(self, time: Time) -> Time:
        return time - (time - self.bars.at(time).start) % QUARTER

    def snap(self, time: Time, least: int = 1) -> Time:
        """The nearest step. A beat that is plain has at least `least` of them."""
        start = self.start(time)
        division = self.divisions.get(start, 1)
        step = QUARTER // (least if least % division == 0 else division)
        return min(start + nearest(time - start, step) * step, self.bars.at(time).end)


def _division(offsets: set[Time]) -> int:
    """The plainest that holds every note, or else one that keeps them apart."""
    for division in DIVISIONS:
        if not any(offset % (QUARTER // division) for offset in offsets):
            return division
    gaps = [b - a for a, b in pairwise(sorted(offsets)) if b - a > QUARTER // 16]
    return 8 if gaps and min(gaps) < SIXTEENTH * 3 // 4 else 4


def straightened(part: Part, bars: Bars) -> list[Note] | None:
    """The notes as `swing 2:1` writes them, if every off-beat is swung."""
    offsets = [(note.time - bars.at(note.time).start) % QUARTER for note in part.notes]
    if set(offsets) - {0, SWUNG} or offsets.count(SWUNG) < FEWEST_SWUNG:
        return None
    used = [bars.at(note.time) for note in part.notes]
    if any(bar.meter.unit > 4 or bar.start % QUARTER or bar.end % QUARTER for bar in used):
        return None
    return [note.moved(_straight(note.time), _straight(note.end)) for note in part.notes]


def _straight(time: Time) -> Time:
    offset = time % QUARTER
    if offset <= SWUNG:
        return time - offset + divide(offset * 3, 4)
    return time - offset + EIGHTH + divide((offset - SWUNG) * 3, 2)


def strikes_of(notes: list[Note], drums: bool, beats: Beats) -> list[Strike]:
    """In order of time, and the highest first."""
    at_time: dict[Time, list[Note]] = defaultdict(list)
    for note in notes:
        at_time[beats.snap(note.time)].append(note)
    onsets = sorted(at_time)
    strikes = []
    for index, time in enumerate(onsets):
        for chord in _chords(at_time[time], drums):
            sounds = max(note.end - note.time for note in chord)
            strike = Strike(time, time, chord, sounds, chord[0].time - time)
            if drums:
                strike.end = min([beats.bars.at(time).end, *onsets[index + 1 : index + 2]])
            else:
                strike.end = _written_end(time, sounds, onsets, beats)
            strike.exact = any(isinstance(note.sound, Sample) for note in chord)
            strikes.append(strike)
    return strikes


def _chords(notes: list[Note], drums: bool) -> list[list[Note]]:
    chords: list[list[Note]] = []
    for note in sorted(notes, key=lambda note: note.time - note.end):
        chord = next((chord for chord in chords if _joins(note, chord, drums)), None)
        if chord:
            chord.append(note)
        else:
            chords.append([note])
    for chord in chords:
        chord.sort(key=lambda note: note.key)
    return sorted(chords, key=lambda chord: -chord[-1].key)


def _joins(note: Note, chord: list[Note], drums: bool) -> bool:
    if any(other.key == note.key for other in chord):
        return False
    if isinstance(note.sound, Sample) or isinstance(chord[0].sound, Sample):
        return False
    if note.sweep or chord[0].sweep:  # It stands before one note.
        return False
    length, longest = note.end - note.time, chord[0].end - chord[0].time
    return drums or length >= SAME_LENGTH * longest or longest - length <= EIGHTH


def _written_end(time: Time, sounds: Time, onsets: list[Time], beats: Beats) -> Time:
    """At a later note if it nearly lasts until then, and otherwise at a plain place."""
    overlap = max(min(sounds // 2, SIXTEENTH), min(sounds // 3, 2 * QUARTER))
    first = bisect_left(onsets, time + max(sounds - overlap, 1))
    near = onsets[first : first + 8]
    bar = beats.bars.at(time)
    if near:
        # The next note is the likeliest end. Past it, the nearest is.
        reached = near[0]
        if first and onsets[first - 1] > time:
            reached = min(near, key=lambda onset: distance(onset, time + sounds))
        length = reached - time
        slack = max(EIGHTH, length // 4)
        spills = reached > bar.end >= time + sounds - overlap
        if not spills and (
            length - sounds <= slack or (length <= QUARTER and 8 * sounds >= length)
        ):
            return reached
    ends = [beats.bars.at(time + sounds - overlap).end]
    if not near or near[0] - time - sounds > SIXTEENTH:
        # Before a rest, one note value is better than a tie, if it ends at a plain place.
        fitting = (time + length for length in ONE_VALUE if distance(length, sounds) <= sounds // 3)
        ends += (end for end in fitting if end <= bar.end and beats.snap(end, 4) == end)
    ends += (beats.snap(time + sounds + min(sounds // 4, SIXTEENTH), n) for n in (1, 2, 4, 8, 16))
    for end in ends:
        if end > time and -overlap <= end - time - sounds <= max(min(sounds, EIGHTH), SIXTEENTH):
            return min([end, *near[:1]])
    return min([beats.start(time + sounds) + QUARTER, *near[:1]])
