"""Every rule of the grammar becomes a typed node, whose fields hold the right words."""

import re
from pathlib import Path

import pytest

from smafc.source import files
from smafc.source.diagnostics import Report
from smafc.source.position import Context
from smafc.syntax import nodes, nodes_builder
from smafc.syntax.includes import parse_all
from smafc.syntax.tree import Token

GRAMMAR = Path(__file__).parents[2] / "grammar" / "song.lark"


def fields(value):
    """A node as nested dictionaries of the words in it, without its brackets."""
    if isinstance(value, Token):
        return value.text
    if isinstance(value, bool):
        return value
    if isinstance(value, list):
        return [fields(each) for each in value]
    named = {name: each for name, each in vars(value).items() if each}
    return {name: fields(each) for name, each in named.items() if name not in ("head", "close")}


def in_a_part(text):
    source = files.make_source(
        f"part p {{ {text} }}", "a.song", Path(), Context([], None, None, "")
    )
    (part,) = nodes_builder.build(parse_all(source, Report()))
    (node,) = part.body
    return node


def test_every_rule_has_one_builder():
    rules = set(re.findall(r"^([a-z]\w*):", GRAMMAR.read_text(encoding="utf-8"), re.MULTILINE))
    built = [*nodes_builder.PLAIN, *nodes_builder.GROUPS, *nodes_builder.WITH_CLAUSES]
    assert sorted(built) == sorted(rules - {"start", "include", "keyword"})


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("bank 1", nodes.Bank, {"coarse": "1"}),
        (
            "rpn 1 2 3 4",
            nodes.Parameter,
            {"number": "1", "number_fine": "2", "data": "3", "data_fine": "4"},
        ),
        (
            "tempo 120 to 90 over 2 bars",
            nodes.Tempo,
            {"bpm": "120", "ramp": {"target": "90", "over": {"number": "2", "unit": "bars"}}},
        ),
        ("phrase 8", nodes.Phrase, {"level": "8"}),
        ("phrase 8 in_part", nodes.Phrase, {"level": "8", "in_part": True}),
        ("phrase in_part", nodes.Phrase, {"in_part": True}),
        ("finger 1 pick", nodes.Finger, {"fingers": ["1", "pick"]}),
        ("finger 1 upstroke", nodes.Finger, {"fingers": ["1"], "manner": "upstroke"}),
        ("fretboard bass capo 2", nodes.Fretboard, {"kind": "bass", "capo": "2"}),
        ("ending 1 2 { c }", nodes.Ending, {"numbers": ["1", "2"], "body": ["c"]}),
        ("volume 9 (+1t)", nodes.Placed, {"node": {"value": "9"}, "exact": "(+1t)"}),
        (
            'show block "a" "b" at 1,2 after 1s for 3 beats',
            nodes.Show,
            {
                "kind": "block",
                "subject": '"a"',
                "more_lines": ['"b"'],
                "place": {"x": "1", "y": "2"},
                "delay": {"number": "1s"},
                "duration": {"number": "3", "unit": "beats"},
            },
        ),
    ],
)
def test_fields(text, kind, expected):
    node = in_a_part(text)
    assert type(node) is kind
    assert fields(node) == expected
