"""The page: a compiled file, read back, with the script that plays it."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from smafc.formats.reading import ReaderState
from smafc.names import chord_text
from smafc.render.graphics import has_graphics
from smafc.render.preview.picture import screen_data
from smafc.render.preview.sound import sound_data
from smafc.render.preview.words import words_data
from smafc.render.sound.controls import seconds
from smafc.score.info import credit_text
from smafc.score.marks import Chord
from smafc.score.song import Score
from smafc.source.diagnostics import Diagnostic
from smafc.source.scripts import KANA
from smafc.source.tuples import NamedTuple

SOUND_SCRIPTS = ["fm.js", "pcm.js", "player.js"]
SCRIPTS = [*SOUND_SCRIPTS, "screen.js", "words.js", "roll.js", "fullscreen.js", "page.js"]


class BuiltFile(NamedTuple):
    """What the page offers as a download."""

    name: str
    data: bytes


def _song_data(score: Score, barred: Score, target: str) -> dict[str, Any]:
    """`barred` is the score whose bar lines are shown."""
    return sound_data(score, target) | {
        "bars": [
            (seconds(barred, bar.start), bar.number)
            for bar in barred.bars.between(0, barred.length)
        ],
        "chords": [
            (seconds(score, chord.time), chord_text(chord)) for chord in score.marks_of(Chord)
        ],
        **words_data(score),
        "screen": screen_data(score.screen) if has_graphics(score) else None,
    }


def _language(score: Score, title: str) -> str:
    """Browsers draw kanji in their Japanese shapes only if they are told to."""
    syllables = (syllable for line in score.lines for syllable in line.syllables)
    text = title + "".join(syllable.text + syllable.ruby for syllable in syllables)
    return "ja" if re.search(f"[{KANA}]", text) else ""


def _name_parts(score: Score, source: Score) -> None:
    names = {part.channel: part.name for part in source.parts}
    if len(names) == len(score.parts):
        for part in score.parts:
            part.name = names.get(part.channel, part.name)


def song_page(
    path: Path,
    compiled: ReaderState,
    file: BuiltFile,
    source: Score | None,
    diagnostics: Sequence[Diagnostic],
    live: str = "",
) -> str:
    """`compiled` is the file, read back. `source` is what it was built from."""
    score, listing = compiled.score, compiled.listing
    # A ringtone holds no names of parts, and seldom bar lines, so those are the source's.
    if source and not listing.parts_are_spread:
        _name_parts(score, source)
    # A file may have had to spell the title in ASCII.
    title = credit_text((source or score).native_credits, "title")
    values = {
        "title": title.text if title else path.name,
        "guessed": not (source or listing.beat_known),
        "size": len(file.data),
        "download": {"name": file.name, "base64": b64encode(file.data).decode()},
        "language": _language(score, title.text if title else ""),
        "listing": listing,
        "song": _song_data(score, source or score, listing.target),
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
