"""The page: a compiled file, read back, with the script that plays it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from smafc.formats.reading import ReaderState
from smafc.names import chord_text
from smafc.render.preview.picture import screen_data
from smafc.render.preview.sound import seconds, sound_data
from smafc.score.graphics import Display
from smafc.score.info import credit_text
from smafc.score.lyrics import UNSUNG
from smafc.score.marks import Chord, Point
from smafc.score.song import Score
from smafc.source.diagnostics import Diagnostic

SCRIPTS = ["fm.js", "player.js", "screen.js", "words.js", "roll.js", "page.js"]


class Compiled(NamedTuple):
    """A compiled file, read back."""

    reading: ReaderState
    size: int


def _lines(score: Score) -> list[dict[str, Any]]:
    return [
        {
            "singer": line.singer,
            "sung": line.singer not in UNSUNG,
            "syllables": [
                {
                    "start": seconds(score, s.time),
                    "end": seconds(score, s.end),
                    "text": s.before + s.text,
                    "ruby": s.ruby,
                    "after": s.after + " " * s.space,
                }
                for s in line.syllables
            ],
        }
        for line in score.lines
    ]


def _data(reading: ReaderState, barred: Score) -> dict[str, Any]:
    score = reading.score
    points = {point.kind: seconds(score, point.time) for point in score.marks_of(Point)}
    shown = [
        float(item.time + item.life) / 1000
        for item in score.screen.items
        if isinstance(item, Display)
    ]
    return sound_data(score) | {
        "start": points.get("start", 0),
        "end": points.get("stop", max([seconds(score, score.length), *shown])),
        "bars": [
            (seconds(barred, bar.start), bar.number)
            for bar in barred.bars.between(0, barred.length)
        ],
        "chords": [
            (seconds(score, chord.time), chord_text(chord)) for chord in score.marks_of(Chord)
        ],
        "lines": _lines(score),
        "screen": screen_data(score.screen) if score.screen.items else None,
    }


def render(
    path: Path,
    compiled: Compiled | None,
    diagnostics: Sequence[Diagnostic],
    live: str = "",
    source: Score | None = None,
) -> str:
    """With nothing `compiled` the build failed. `live` names the version of a reloading page."""
    folder = Path(__file__).parent
    values: dict[str, Any] = {
        "name": path.name,
        "title": path.name,
        "diagnostics": diagnostics,
        "live": live,
    }
    if compiled:
        reading = compiled.reading
        # A ringtone holds no names of parts, and seldom bar lines, so those are the source's.
        names = {part.channel: part.name for part in source.parts} if source else {}
        for part in reading.score.parts if reading.listing.target != "ma2" else ():
            part.name = (
                names.get(part.channel, part.name)
                if len(names) == len(reading.score.parts)
                else part.name
            )
        values["guessed"] = not (source or reading.listing.beat_known)
        title = credit_text(reading.score.credits, "title")
        values |= {
            "title": title.text if title else path.name,
            "size": compiled.size,
            "listing": reading.listing,
            "song": _data(reading, source or reading.score),
        }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    texts = {
        "style": (folder / "page.css").read_text("utf-8"),
        "script": "\n".join((folder / name).read_text("utf-8") for name in SCRIPTS),
    }
    return environment.get_template("page.html.j2").render(values | texts)
