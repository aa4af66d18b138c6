"""Stock lark, given grammar/song.lark, builds the tree that our own parser builds."""

import copy
from functools import cache, partial

import lark
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.source.templates import render
from smafc.syntax import postlexer
from smafc.syntax.parser import Parser, parse_words
from smafc.syntax.tables import PLAIN, lex, tables
from smafc.syntax.tree import Placed, Token
from support import ROOT

SONGS = sorted([*ROOT.glob("examples/**/*.song*"), *ROOT.glob("stdlib/**/*.song")])


@cache
def stock(lexer):
    grammar = (ROOT / "grammar/song.lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=lexer, keep_all_tokens=True)


def parse(source):
    words, report = lex(source), Report()
    return parse_words(words, source, postlexer.sound_names(words), report), report


def our_tree(text):
    """As nested lists of rule names and words, or None if it does not parse."""
    tree, report = parse(Source("a.song", text))
    return None if report.failed else ["start", *our_nodes(tree)]


def our_nodes(nodes):
    for node in nodes:
        if isinstance(node, Token):
            yield (node.type, node.text, node.offset)
        elif isinstance(node, Placed):
            yield from our_nodes([node.node, node.exact])
        else:
            block = [*node.body, node.close] if node.close else []
            yield [node.kind, *our_nodes([node.head, *node.args, *block])]


def lark_tree(node):
    if isinstance(node, lark.Token):
        return (node.type, str(node), node.start_pos)
    if node.data == "keyword":
        (word,) = node.children
        return ("WORD", str(word), word.start_pos)
    # Ours keeps the bracket that closes a block or a chord, and not the one that opens a block.
    children = [child for child in node.children if getattr(child, "type", "") != "LBRACE"]
    if node.data in ("block", "fields"):
        children = node.children
    return [str(node.data), *map(lark_tree, children)]


def lark_accepts(parser, *types):
    state = copy.copy(parser.parser_state)
    try:
        for kind in types:
            state.feed_token(lark.Token(kind, ""))
    except lark.UnexpectedToken:
        return False
    return True


def postlexed_tree(text):
    """Lark's lexer and lark's parser, with the post-lexer between them."""
    source = Source("a.song", text)
    words = [Token(w.type, str(w), source, w.start_pos) for w in stock("basic").lex(text)]
    sounds = postlexer.sound_names(words)
    words.append(Token("$END", "", source, len(text)))
    parser = stock("basic").parse_interactive("")
    accepts = partial(lark_accepts, parser)
    try:
        for index, word in enumerate(words):
            kind = word.type
            if kind not in PLAIN | {"$END"} and postlexer.is_name(words, index, accepts, sounds):
                kind = "WORD"
            tree = parser.feed_token(lark.Token(kind, word.text, word.offset))
            if "_coordinates" in parser.choices():
                postlexer.part_coordinates(words, index + 1)
    except lark.UnexpectedToken:
        return None
    return lark_tree(tree)


def without_commas(tree):
    """Only the post-lexer drops the comma of `at center, 100`."""
    if isinstance(tree, list):
        return list(map(without_commas, tree))
    if isinstance(tree, tuple):
        kind, text, offset = tree
        return kind, text.removesuffix(","), offset
    return tree


def song_text(path):
    source = Source(path.name, path.read_text("utf-8"), path.parent)
    if path.suffix == ".j2":
        source = render(source)
    return source.text


@pytest.mark.parametrize("path", SONGS, ids=lambda path: path.name)
def test_lark_builds_our_tree_of_every_shipped_song(path):
    text = song_text(path)
    assert our_tree(text) is not None
    assert postlexed_tree(text) == our_tree(text)


@pytest.mark.parametrize("lexer", ["basic", "contextual"])
@pytest.mark.parametrize("path", SONGS, ids=lambda path: path.name)
def test_the_grammar_alone_builds_it_too_but_for_the_commas(path, lexer):
    text = song_text(path)
    assert without_commas(lark_tree(stock(lexer).parse(text))) == without_commas(our_tree(text))


@pytest.mark.parametrize(
    "frame",
    [
        "part @ { play @ c instrument @ [@ c]4 grid 8 { @ } }",
        "xf { @ @ } arrange { @ @ } lyrics @ { @ }",
    ],
)
def test_every_keyword_is_a_name_in_the_grammar_alone(frame):
    for keyword in tables().keywords:
        text = frame.replace("@", keyword)
        assert lark_tree(stock("basic").parse(text)) == our_tree(text), text


@pytest.mark.parametrize(
    "frame",
    [
        "@ 1",
        "part p { c @ 1 d }",
        "part p { instrument @ c }",
        "chords { C @ G }",
        "drum @ 27 part p { @ c volume 1 to 2 over 3 @ }",
        "section s { @ { c } }",
        "section s { tempo 90 @ { c } }",
        "section s { tempo 90 to 100 over 2 @ { c } }",
        "section s { show text x for 2 @ { c } }",
        "section s { show text x for 400ms @ { c } }",
        "show text x @ 1,2",
        "show text x at @ , 2",
        "xf { @ 1,2 }",
    ],
)
def test_lark_and_our_parser_agree_on_each_keyword(frame):
    texts = [frame.replace("@", keyword) for keyword in tables().keywords]
    assert any(map(our_tree, texts))
    for text in texts:
        assert postlexed_tree(text) == our_tree(text), text


MUSIC = [
    *"c d8 f#'4. r kick stop8 é | ~ (+5t) [ ]4 ] [c e]2 4 = # ; % /* _x //".split(),
    *("\n", '"la"', "{ c d }", "repeat 2 { c | }", "octave", "octave 5", "volume 1", "to", "title"),
    *("stop", "tempo 90", "bank 0", "finger 1", "phrase"),
]


def test_the_fast_path_for_notes_equals_the_general_one(monkeypatch):
    take_notes, taken = Parser.take_notes, []

    def counting(parser, start):
        end = take_notes(parser, start)
        taken.append(end - start)
        return end

    def outcome(source, path):
        monkeypatch.setattr(Parser, "take_notes", path)
        tree, report = parse(source)
        return tree, [str(found) for found in report.diagnostics]

    @settings(max_examples=300, derandomize=True, deadline=None, database=None)
    @given(
        st.sampled_from(["part p { @\n}", "drum stop 27 section s { p { @\n} }", "chords { @\n}"]),
        st.lists(st.sampled_from(MUSIC) | st.sampled_from(MUSIC[:10]), max_size=25),
    )
    @example("part p { @\n}", ["c", "d", "#", "a", "comment"])
    def check(frame, words):
        source = Source("a.song", frame.replace("@", " ".join(words)))
        assert outcome(source, counting) == outcome(source, lambda parser, start: start)

    check()
    assert max(taken) > 3
