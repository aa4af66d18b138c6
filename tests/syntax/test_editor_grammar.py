"""The editor's highlighting keeps up with the grammar."""

import json
import re

from smafc.syntax.tables import tables
from support import ROOT


def test_the_editor_grammar_knows_every_keyword_and_the_notes():
    rules = json.loads((ROOT / "editors/vscode/song.tmLanguage.json").read_text("utf-8"))[
        "patterns"
    ]
    patterns = {rule.get("name"): rule.get("match") for rule in rules}
    assert all(re.fullmatch(patterns["keyword.control.song"], word) for word in tables().keywords)
    assert [
        m[0]
        for m in re.finditer(patterns["variable.other.note.song"], "f#'8. bass [c e]4 bb~ r fn8*2")
    ] == ["f#'8.", "c", "e", "bb", "r", "fn8"]
