"""UltraStar's text file: each syllable with its beat, its length and its pitch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import ceil

from smafc.render.job import Job, on_one_line
from smafc.render.words.timed import Clock, Cue, cues_of, write_lines
from smafc.render.words.tune import Tune, tunes_of
from smafc.score.lyrics import UNSUNG
from smafc.score.time import QUARTER
from smafc.source.tuples import NamedTuple

MIDDLE_C = 60  # pitch 0
BEATS_PER_BPM = 4  # A beat of the file is a quarter of the one that its header counts.
LOWEST_BPM = 400
TOGETHER = ("mixed", "chorus")
EVERYONE = ("", *TOGETHER, *UNSUNG)  # singers whose lines go to both players of a duet
PITCHED, FREESTYLE, HELD = ":", "F", "~"


class Grid(NamedTuple):
    """The file's beats."""

    bpm: float
    gap: int  # ms to beat 0

    def beat(self, ms: float) -> int:
        return round((ms - self.gap) * self.bpm * BEATS_PER_BPM / 60_000)


class Note(NamedTuple):
    """A note of the file, in milliseconds."""

    kind: str
    start: float
    end: float
    pitch: int
    text: str


def write_ultrastar(job: Job) -> None:
    cues, clock = cues_of(job, keep_doubles=True), Clock(job)
    tunes = tunes_of(cues, job.score, clock)
    if not tunes:
        job.report.warning(job.score.at, "there is no tune to take pitches from, so none is scored")
    grid = _grid(cues, tunes, clock)
    players = _players(cues, job)
    header = {
        "ENCODING": "UTF8",
        "TITLE": job.tags.get("title") or job.stem,
        "ARTIST": job.tags.get("artist") or "Unknown",
        "MP3": f"{job.stem}.mp3",
        "BPM": f"{grid.bpm:.4f}".rstrip("0").rstrip("."),
        "GAP": str(grid.gap),
    }
    if len(players) > 1:
        header |= {f"P{number}": name for number, name in enumerate(players, 1)}
    lines = [f"#{name}:{on_one_line(value)}" for name, value in header.items()]
    for number, own in enumerate(players.values(), 1):
        if len(players) > 1:
            lines.append(f"P{number}")
        lines += _track([_notes(cue, tunes.get(cue.part)) for cue in own], grid)
    write_lines([*lines, "E"], job)


def _grid(cues: list[Cue], tunes: dict[str, Tune], clock: Clock) -> Grid:
    """The file has one tempo. A multiple of three times the song's keeps triplets on its beats."""
    first = cues[0].pieces[0].syllable.time
    tempo = 60_000 / float(clock.tempo_map.ms(first + QUARTER) - clock.tempo_map.ms(first))
    start = min(_notes(cue, tunes.get(cue.part))[0].start for cue in cues)
    return Grid(round(3 * tempo * ceil(LOWEST_BPM / (3 * tempo)), 2), max(round(start), 0))


def _owners(cues: list[Cue]) -> list[str]:
    """Who sings each line, or "" for everyone. Singers tell people apart, or else parts do."""
    singer_of = {cue.part: cue.singer for cue in cues if cue.singer not in EVERYONE}
    by_singer = len({cue.singer for cue in cues} - set(EVERYONE)) > 1
    starting = Counter(cue.start for cue in cues)
    owners = []
    for cue in cues:
        is_alone = starting[cue.start] == 1
        if by_singer and cue.singer not in EVERYONE:
            owners.append(cue.singer)
        elif by_singer:
            # In harmony, each keeps to the pitches of their own part.
            owners.append("" if is_alone else singer_of.get(cue.part, ""))
        else:
            owners.append("" if is_alone and cue.singer in TOGETHER else cue.part)
    return owners


def _players(cues: list[Cue], job: Job) -> dict[str, list[Cue]]:
    """The lines of one player or two, by name."""
    owners = _owners(cues)
    names = [name for name in dict.fromkeys(owners) if name][:2] or [""]
    players: dict[str, list[Cue]] = {name: [] for name in names}
    for cue, owner in zip(cues, owners, strict=True):
        if owner and owner not in players:
            job.report.lost(cue.at, job.target, "a third singer", "whoever is free has the line")
        wanted = [players[owner]] if owner in players else list(players.values())
        free = [own for own in wanted if not own or own[-1].pieces[-1].start < cue.start]
        if not free:
            job.report.lost(cue.at, job.target, "two lines at once for one player")
        for own in free:
            own.append(cue)
    return players


def _notes(cue: Cue, tune: Tune | None) -> list[Note]:
    notes = []
    for piece in cue.pieces:
        text = piece.shown.rstrip(" ") or HELD
        sung = tune.notes_of(piece) if tune and cue.singer not in UNSUNG else []
        for index, (start, end, key) in enumerate(sung):
            notes.append(Note(PITCHED, start, end, key - MIDDLE_C, HELD if index else text))
        if not sung:
            notes.append(Note(FREESTYLE, piece.start, piece.end, 0, text))
        if piece.shown.endswith(" "):
            notes[-1] = notes[-1]._replace(text=notes[-1].text + " ")
    return notes


def _track(lines: list[list[Note]], grid: Grid) -> Iterator[str]:
    """No note overlaps the next, and each has at least a beat."""
    starts = [grid.beat(note.start) for line in lines for note in line]
    next_starts = iter(starts[1:])
    free = 0  # the first beat that no note has taken
    for index, line in enumerate(lines):
        if index:
            yield f"- {free}"
        for note in line:
            start, end = max(grid.beat(note.start), free), grid.beat(note.end)
            free = max(min(end, next(next_starts, end)), start + 1)
            yield f"{note.kind} {start} {free - start} {note.pitch} {note.text}"
