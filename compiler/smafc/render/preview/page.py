"""The page: a compiled file, read back, with the script that plays it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from smafc.formats.reading import ReaderState
from smafc.names import chord_text
from smafc.render.preview.picture import screen_data
from smafc.render.preview.sound import seconds, sound_data
from smafc.score.graphics import Display
from smafc.score.info import credit_text
from smafc.score.lyrics import UNSUNG, Syllable
from smafc.score.marks import Chord, Point
from smafc.score.song import Score
from smafc.source.diagnostics import Diagnostic

SCRIPTS = ["fm.js", "player.js", "screen.js", "words.js", "roll.js", "page.js"]


def _syllable(syllable: Syllable, score: Score) -> dict[str, Any]:
    after = syllable.after
    if syllable.space:
        after += " "
    return {
        "start": seconds(score, syllable.time),
        "end": seconds(score, syllable.end),
        "text": syllable.before + syllable.text,
        "ruby": syllable.ruby,
        "after": after,
    }


def _lines(score: Score) -> list[dict[str, Any]]:
    return [
        {
            "singer": line.singer,
            "sung": line.singer not in UNSUNG,
            "syllables": [_syllable(syllable, score) for syllable in line.syllables],
        }
        for line in score.lines
    ]


def _song_data(score: Score, barred: Score) -> dict[str, Any]:
    """`barred` is the score whose bar lines are shown."""
    points = {point.kind: seconds(score, point.time) for point in score.marks_of(Point)}
    screen_ends = [
        float(item.time + item.life) / 1000
        for item in score.screen.items
        if isinstance(item, Display)
    ]
    return sound_data(score) | {
        "start": points.get("start", 0),
        "end": points.get("stop", max([seconds(score, score.length), *screen_ends])),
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


def _name_parts(score: Score, source: Score) -> None:
    names = {part.channel: part.name for part in source.parts}
    if len(names) == len(score.parts):
        for part in score.parts:
            part.name = names.get(part.channel, part.name)


def song_page(
    path: Path,
    compiled: ReaderState,
    size: int,
    source: Score | None,
    diagnostics: Sequence[Diagnostic],
    live: str = "",
) -> str:
    """`compiled` is a file of `size` bytes, read back. `source` is what it was built from."""
    score, listing = compiled.score, compiled.listing
    # A ringtone holds no names of parts, and seldom bar lines, so those are the source's.
    if source and not listing.parts_are_spread:
        _name_parts(score, source)
    title = credit_text(score.credits, "title")
    values = {
        "title": title.text if title else path.name,
        "guessed": not (source or listing.beat_known),
        "size": size,
        "listing": listing,
        "song": _song_data(score, source or score),
    }
    return _render(path, diagnostics, live, values)


def error_page(path: Path, diagnostics: Sequence[Diagnostic], live: str = "") -> str:
    return _render(path, diagnostics, live, {"title": path.name})


def _render(
    path: Path, diagnostics: Sequence[Diagnostic], live: str, values: dict[str, Any]
) -> str:
    """`live` names the version of a page that reloads itself."""
    folder = Path(__file__).parent
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html.j2").render(
        values,
        name=path.name,
        diagnostics=diagnostics,
        live=live,
        style=(folder / "page.css").read_text("utf-8"),
        script="\n".join((folder / name).read_text("utf-8") for name in SCRIPTS),
    )
