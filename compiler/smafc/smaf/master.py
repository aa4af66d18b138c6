"""The master track: chords, key, time, tempo, bar lines and rehearsal marks."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.passes.job import Job
from smafc.passes.time_base import USUAL_MS, clock_for
from smafc.score.marks import LETTERS, REHEARSAL_NAMES, Chord, Key, Mark, Rehearsal, Root
from smafc.score.time import Time
from smafc.smaf.numbers import END, TIME_BASES, wait
from smafc.source.binary import chunk, variable

KEY, METER, TEMPO, BAR_LINE, REHEARSAL = 0xB8, 0xB8, 0xF0, 0x71, 0x40
NOP = b"\0"


def master_track(job: Job, length_ms: int) -> bytes:
    """It is written when the song has chords or marks, or asks for it."""
    score = job.score
    wanted = any(
        isinstance(m, Chord) or (isinstance(m, Rehearsal) and m.name in REHEARSAL_NAMES)
        for m in score.marks
    )
    if not (wanted if score.smaf.master_track is None else score.smaf.master_track):
        return b""
    clock = clock_for(score, USUAL_MS)
    data, now = bytearray(), 0
    for time, event in sorted(_events(job), key=lambda event: event[0]):
        tick = min(clock(time), length_ms) // USUAL_MS  # A longer track would lengthen the song.
        data += wait(tick - now, NOP) + event
        now = tick
    return chunk(
        b"MSTR", bytes([0, 0, TIME_BASES[USUAL_MS], 0]) + chunk(b"Mssq", bytes(data) + END)
    )


def _events(job: Job) -> Iterator[tuple[Time, bytes]]:
    score = job.score
    for bar in score.bars.between(0, score.length):
        if bar.number:  # A pickup does not start on a bar line.
            yield bar.start, bytes([BAR_LINE])
    for meter in score.meters:
        if meter.beats > 64 or not 2 <= meter.unit <= 32:
            job.lost(
                meter.at, f"the time signature {meter.beats}/{meter.unit}", "its bar lines are kept"
            )
        else:
            yield meter.time, bytes([METER + meter.unit.bit_length() - 1, meter.beats])
    for tempo in score.tempos:
        yield tempo.time, bytes([TEMPO]) + variable(tempo.microseconds).rjust(3, b"\x80")
    for mark in score.marks:
        if event := _mark(mark, job):
            yield mark.time, event


def _root(root: Root) -> int:
    return 0x80 | (root.sharps + 3) << 3 | LETTERS.index(root.letter) + 1


def _mark(mark: Mark, job: Job) -> bytes:
    match mark:
        case Key(_, sharps, minor):
            return bytes([KEY, minor << 4 | sharps & 15])
        case Chord(_, root, kind, bass):
            return bytes(
                [_root(root), 0x80 | kind, _root(bass), 0x7F] if bass else [_root(root), kind]
            )
        case Rehearsal(_, name, variation, at) if name in REHEARSAL_NAMES:
            if variation:
                job.lost(at, "the primes of a rehearsal mark")
            return bytes([REHEARSAL + REHEARSAL_NAMES.index(name)])
    return b""
