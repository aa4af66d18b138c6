"""Gives up the notes that are least missed, where a converted file has too many at once."""

from __future__ import annotations

from enum import IntEnum

from smafc.lower.build import Build
from smafc.lower.lanes import PatchedNote
from smafc.lower.polyphony import bar_at
from smafc.lower.timeline import TimedNote, TimedPart
from smafc.score.parts import ROLES
from smafc.source.diagnostics import counted
from smafc.source.tuples import NamedTuple

TOGETHER_MS = 40  # Notes that start within this are one chord, and less of a note is only a click.
COVERED = 0.75  # of a note's length, which another must last to stand in for it


class Role(IntEnum):
    """What a sounding note does for the music. The lowest goes first, after any double."""

    DRUM_TAIL = 1
    OCTAVE = 2  # an inner note that is also played in another octave
    INNER = 3
    DRUM = 4
    TOP_OF_PART = 5  # Any of these may be the tune.
    OUTER = 6  # the highest or the lowest of all
    TUNE = 7  # the top of a part that is sung, or that the file calls the melody


class Worth(NamedTuple):
    """How much a note would be missed. Each field decides where those before it are equal."""

    role: Role
    prominence: float
    precedence: int  # Earlier channels tend to lead.


def thinned(
    notes: list[PatchedNote], limit: int, gate_base: int, build: Build
) -> list[PatchedNote]:
    """No more than `limit` of them sound at once. One of no length is the first to go."""
    tunes = _tune_parts(notes, build)
    new_ends: dict[TimedNote, int] = {}  # A note that ends as it starts is left out.
    sounding: list[PatchedNote] = []
    for patched in sorted(notes, key=lambda patched: patched.note.tick):
        now = patched.note.tick
        sounding = [other for other in sounding if other.note.end > now] + [patched]
        if len(sounding) > limit:
            loser = _least_missed(sounding, now, tunes)
            sounding.remove(loser)
            played = (now - loser.note.tick) // gate_base * gate_base
            new_ends[loser.note] = loser.note.tick + (played if played > TOGETHER_MS else 0)
    if new_ends:
        _report(new_ends, len(notes), limit, build)
    kept = []
    for patched in notes:
        note = patched.note
        if note not in new_ends:
            kept.append(patched)
        elif new_ends[note] > note.tick:
            kept.append(patched._replace(note=note.ending_at(new_ends[note])))
    return kept


def _tune_parts(notes: list[PatchedNote], build: Build) -> set[TimedPart]:
    sung = {line.part for line in build.score.lines}
    parts = {patched.part for patched in notes}
    return {p for p in parts if p.written.name in sung or ROLES[p.written.role] == "melody"}


def _least_missed(sounding: list[PatchedNote], now: int, tunes: set[TimedPart]) -> PatchedNote:
    for patched in sounding:
        written = patched.note.written
        is_unheard = written.end == written.time and not patched.part.drums
        if is_unheard or patched.note.end == patched.note.tick:
            return patched
    roles = _roles(sounding, now, tunes)
    parts = [patched.part for patched in sounding]
    worths = {}
    for note, part, _ in sounding:
        # A loud note that is alone in its part and has only just begun stands out most.
        left = (note.end - now) / (note.end - note.tick)
        prominence = note.velocity * left / parts.count(part)
        worths[note] = Worth(roles[note], prominence, -part.channel)
    doubles = [patched for patched in sounding if _is_double(patched, sounding, worths)]
    return min(doubles or sounding, key=lambda patched: worths[patched.note])


def _roles(sounding: list[PatchedNote], now: int, tunes: set[TimedPart]) -> dict[TimedNote, Role]:
    pitched = [patched for patched in sounding if not patched.part.drums]
    struck = [patched for patched in pitched if now - patched.note.tick <= TOGETHER_MS]
    # A tune may move below its own last note while that still rings, so new notes count apart too.
    outer_keys: set[int] = set()
    tops: set[tuple[TimedPart, int]] = set()
    for group in (pitched, struck):
        if keys := [patched.note.key for patched in group]:
            outer_keys |= {min(keys), max(keys)}
        rising = sorted(group, key=lambda patched: patched.note.key)
        tops |= {patched.part: patched.note.key for patched in rising}.items()
    pitch_classes = [patched.note.key % 12 for patched in pitched]
    roles = {}
    for note, part, _ in sounding:
        is_top = (part, note.key) in tops
        if part.drums:
            roles[note] = Role.DRUM if now - note.tick <= TOGETHER_MS else Role.DRUM_TAIL
        elif is_top and part in tunes:
            roles[note] = Role.TUNE
        elif note.key in outer_keys:
            roles[note] = Role.OUTER
        elif is_top:
            roles[note] = Role.TOP_OF_PART
        elif pitch_classes.count(note.key % 12) > 1:
            roles[note] = Role.OCTAVE
        else:
            roles[note] = Role.INNER
    return roles


def _is_double(
    patched: PatchedNote, sounding: list[PatchedNote], worths: dict[TimedNote, Worth]
) -> bool:
    """Whether a note that matters as much plays its key, from as late and about as long."""
    note = patched.note
    most_of_it = note.tick + COVERED * (note.end - note.tick)
    for other, part, _ in sounding:
        if other is note or other.key != note.key or part.drums != patched.part.drums:
            continue
        covers = other.tick >= note.tick - TOGETHER_MS and other.end >= most_of_it
        if covers and worths[other] >= worths[note]:
            return True
    return False


def _report(new_ends: dict[TimedNote, int], total: int, limit: int, build: Build) -> None:
    dropped = sum(end == note.tick for note, end in new_ends.items())
    verb = "is" if dropped == 1 else "are"
    first = next(iter(new_ends))
    message = (
        f"to play no more than {limit} notes at once on {build.target}, {dropped:,} of"
        f" {counted(total, 'note')} {verb} left out and {len(new_ends) - dropped:,} cut short,"
        f" starting in {bar_at(build, first.tick)}"
    )
    hint = "doubled notes go first, then inner voices and tails; the tune and the bass stay"
    build.report.warning(first.at, message, hint)
