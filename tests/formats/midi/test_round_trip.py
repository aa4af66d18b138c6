"""Build, import and build again: the same bytes, or a message that names the difference."""

import re
from pathlib import Path

import pytest

import smafc
from random_songs import karaoke
from smafc.pipeline.importing import import_file
from smafc.source.diagnostics import Report
from smafc.source.position import Context
from support import timed

ENCODINGS = ["cp1252", "cp932", "cp949", "gb2312", "big5", "koi8-r"]
TAG = re.compile(r"(\{#)?(Title|Composer|Lyrics|Artist)[=:]")
EXCUSES = {
    "tags for the credits": lambda m: m.type == "lyrics" and m.text.startswith(("{#", "{@")),
    "will be a remark": lambda m: m.type in ("lyrics", "text") and TAG.match(m.text),
}


def round_trip(song, target, encoding=""):
    """The files of both builds, what the import said, and its text."""
    first = smafc.compile_text(song, target)
    for old in Path().glob("song.*"):
        old.unlink()
    first.write("song.mid")
    report, source = Report(), Path("back.song")
    made = import_file(Path("song.mid"), source, 0, report, Context(encoding=encoding))
    text = made[source].decode()
    second = smafc.compile_text(text, target)
    again = second.files("song.mid") if second.ok else {}
    return first.files("song.mid"), again, report.diagnostics, text


def is_explained(first, second, said):
    """A warning excuses only the events that it is about."""
    if first == second:
        return True
    told = " ".join(diagnostic.message for diagnostic in said)
    excuses = [excuse for words, excuse in EXCUSES.items() if words in told]

    def rest(files):
        played = timed(files[Path("song.mid")])
        return [(now, m.bytes()) for now, m in played if not any(e(m) for e in excuses)]

    return bool(excuses and second) and rest(first) == rest(second)


def comes_back(song, target):
    first, second, said, _ = round_trip(song, target)
    if is_explained(first, second, said):
        return True
    # A file may not name its encoding. A wrong guess excuses only what the right one mends.
    if not any("the text is read as" in diagnostic.message for diagnostic in said):
        return False
    return any(is_explained(*round_trip(song, target, encoding)[:3]) for encoding in ENCODINGS)


@pytest.mark.parametrize("target", ["xf", "smf", "kar"])
@pytest.mark.parametrize("seed", range(25))
def test_a_song_comes_back(seed, target):
    assert comes_back(karaoke(seed), target)
