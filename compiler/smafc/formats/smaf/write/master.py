"""The master track: chords, key, time, tempo, bar lines and rehearsal marks."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.formats.smaf.master_events import BAR_LINE, KEY, METER, REHEARSAL, TEMPO
from smafc.formats.smaf.numbers import END, TIME_BASES, wait
from smafc.lower.build import Build
from smafc.lower.time_base import USUAL_MS
from smafc.media.binary import chunk, variable
from smafc.score.marks import LETTERS, REHEARSAL_NAMES, Chord, Key, Mark, Rehearsal, Root
from smafc.score.time import Time, millisecond_clock

NOP = b"\0"


def master_track(build: Build, length_ms: int) -> bytes:
    """It is written when the song has chords or marks, or asks for it."""
    score = build.score
    wanted = any(
        isinstance(m, Chord) or (isinstance(m, Rehearsal) and m.name in REHEARSAL_NAMES)
        for m in score.marks
    )
    if not (wanted if score.smaf.master_track is None else score.smaf.master_track):
        return b""
    clock = millisecond_clock(score.tempo_map, USUAL_MS)
    data, now = bytearray(), 0
    for time, event in sorted(_events(build), key=lambda event: event[0]):
        tick = min(clock(time), length_ms) // USUAL_MS  # A longer track would lengthen the song.
        data += wait(tick - now, NOP) + event
        now = tick
    return chunk(
        b"MSTR", bytes([0, 0, TIME_BASES[USUAL_MS], 0]) + chunk(b"Mssq", bytes(data) + END)
    )


def _events(build: Build) -> Iterator[tuple[Time, bytes]]:
    score = build.score
    for bar in score.bars.between(0, score.length):
        if bar.number:  # A pickup does not start on a bar line.
            yield bar.start, bytes([BAR_LINE])
    for meter in score.meters:
        if meter.beats > 64 or not 2 <= meter.unit <= 32:
            build.lost(
                meter.at, f"the time signature {meter.beats}/{meter.unit}", "its bar lines are kept"
            )
        else:
            yield meter.time, bytes([METER + meter.unit.bit_length() - 1, meter.beats])
    for tempo in score.tempos:
        yield tempo.time, bytes([TEMPO]) + variable(tempo.microseconds).rjust(3, b"\x80")
    for mark in score.marks:
        if event := _mark(mark, build):
            yield mark.time, event


def _root(root: Root) -> int:
    return 0x80 | (root.sharps + 3) << 3 | LETTERS.index(root.letter) + 1


def _mark(mark: Mark, build: Build) -> bytes:
    match mark:
        case Key(_, sharps, minor):
            return bytes([KEY, minor << 4 | sharps & 15])
        case Chord(_, root, kind, bass):
            return bytes(
                [_root(root), 0x80 | kind, _root(bass), 0x7F] if bass else [_root(root), kind]
            )
        case Rehearsal(_, name, variation, at) if name in REHEARSAL_NAMES:
            if variation:
                build.lost(at, "the primes of a rehearsal mark")
            return bytes([REHEARSAL + REHEARSAL_NAMES.index(name)])
    return b""
