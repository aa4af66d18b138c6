"""Whatever a song says changes the output, or is reported, or is documented as ignored.

The examples are in feature_examples.py. What each target must do with them is read from the table
of features in docs/targets.md, so the table cannot go stale. A cell is one of these:

    yes         the output changes, with no warning
    no          there is a warning. "no, ..." may go on to say what happens instead
    ignored     the output is the same, with no warning
    any other   the output changes or there is a warning, and some example changes it
"""

import re
import shutil
from contextlib import chdir
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import pytest

from feature_examples import EXAMPLES, IN_VAIN, RENDERED_EXAMPLES, Setting, make_files
from smafc import RENDERED_TARGETS, TARGETS, Settings
from smafc.evaluate import fields
from smafc.pipeline.compile import load_file
from smafc.syntax.tables import tables
from soundfonts import HAS_FLUIDSYNTH
from support import ROOT

PIECE = re.compile(r"<<(?P<new>.*?)(?:=>(?P<old>.*?))?>>")
TUNE = " part tune { c8 d e f g2 }"
ALL_EXAMPLES = list(chain(*EXAMPLES.values(), *IN_VAIN.values()))
MOVIES = ("mp4", "webm")
# Each of these differs from wav or mp4 only in its encoder.
OTHER_ENCODINGS = ("flac", "ogg", "mp3", "webm")
VAIN_CASES = [(target, example) for target, examples in IN_VAIN.items() for example in examples]


class Outcome(NamedTuple):
    """What an example's piece did on one target."""

    builds: bool
    changes: bool  # the files, or else it takes a message away
    messages: set[str]
    new_messages: set[str]  # those that the song does not get without the piece


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("features")):
        make_files()
        return Path.cwd()


@pytest.fixture(autouse=True)
def in_own_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def documented(corner):
    """The cells of the table that starts with this word, by row and target."""
    page = (ROOT / "docs/targets.md").read_text("utf-8")
    table = re.search(rf"^\| {corner} \|.*?\n\n", page, re.M | re.S)[0]
    header, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in table.strip().splitlines()
    )
    return {
        row[0]: {
            target: cell
            for column, cell in zip(header[1:], row[1:], strict=True)
            for target in column.split(", ")
        }
        for row in rows
    }


DOCUMENTED = documented("Feature")
RENDERED = documented("Rendered")


def load(song, file="a.song", **settings):
    if file == "a.song" and "part " not in song:
        song += TUNE
    Path(file).write_text(song, "utf-8")
    return load_file(Path(file), settings)


def with_piece(example):
    return PIECE.sub(lambda piece: piece["new"], example)


def without_piece(example):
    return PIECE.sub(lambda piece: piece["old"] or "", example)


def both_ways(example, **usual):
    if isinstance(example, Setting):
        given = {example.name: example.value}
        return load(example.song, example.file, **usual | given), load(
            example.song, example.file, **usual
        )
    return load(with_piece(example), **usual), load(without_piece(example), **usual)


def built(song, target):
    result, _ = song.build(target)
    files = result.files("out") if result.ok else None
    return files, {diagnostic.message for diagnostic in result.diagnostics}


def outcome(new, old, target):
    files, messages = built(new, target)
    old_files, old_messages = built(old, target)
    changes = files != old_files or bool(old_messages - messages)
    return Outcome(files is not None, changes, messages, messages - old_messages)


def means_lost(cell):
    return cell == "no" or cell.startswith("no, ")


def fault(cell, found):
    """Why an outcome does not agree with its cell of the table, if it does not."""
    if cell == "ignored":
        if found.changes or found.new_messages:
            return "it is not ignored"
    elif means_lost(cell):
        # A field of something that is lost as a whole needs no message of its own.
        if not found.messages:
            return "nothing is reported"
    elif cell == "yes" and (found.new_messages or not found.builds):
        return f"it is reported: {found.messages}"
    elif found.builds and not found.changes and not found.new_messages:
        return "it is lost in silence"
    return ""


@pytest.mark.parametrize("feature", EXAMPLES)
def test_each_target_does_what_the_table_says(feature):
    check_row(DOCUMENTED[feature], EXAMPLES[feature])


@pytest.mark.parametrize("feature", RENDERED_EXAMPLES)
def test_each_rendered_target_does_what_the_table_says(feature):
    if feature == "`soundfont`" and not HAS_FLUIDSYNTH:
        pytest.skip("there is no FluidSynth library")
    left_out = OTHER_ENCODINGS if shutil.which("ffmpeg") else OTHER_ENCODINGS + MOVIES
    cells = {target: cell for target, cell in RENDERED[feature].items() if target not in left_out}
    check_row(cells, RENDERED_EXAMPLES[feature], size="96x96")  # Small frames are quick.


def check_row(cells, examples, **usual):
    faults = []
    changed = set()  # the targets on which some example does something
    for example in examples:
        new, old = both_ways(example, **usual)
        if not isinstance(example, Setting):  # Or a slip in the example would pass for a report.
            assert new.score and old.score, (example, new.diagnostics, old.diagnostics)
        for target, cell in cells.items():
            found = outcome(new, old, target)
            if found.changes:
                changed.add(target)
            if why := fault(cell, found):
                faults.append(f'{target} has "{cell}", but {why}: {example}')
    for target, cell in cells.items():
        if cell != "ignored" and not means_lost(cell) and target not in changed:
            faults.append(f'{target} has "{cell}", but no example changes its output')
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(("target", "example"), VAIN_CASES, ids=str)
def test_what_can_do_nothing_is_reported(target, example):
    new, old = both_ways(example)
    assert old.build(target)[0].ok
    assert outcome(new, old, target).new_messages


@pytest.mark.parametrize(
    ("table", "examples", "targets"),
    [(DOCUMENTED, EXAMPLES, TARGETS), (RENDERED, RENDERED_EXAMPLES, RENDERED_TARGETS)],
    ids=["compiled", "rendered"],
)
def test_the_table_has_a_row_for_each_feature_and_a_column_for_each_target(
    table, examples, targets
):
    assert list(table) == list(examples)
    for cells in table.values():
        assert set(cells) == set(targets)
        assert all(cells.values())
        assert set(cells.values()) != {"ignored"}


def test_every_keyword_and_field_has_an_example(monkeypatch):
    """A block's fields are taken from the table that it is read with, wherever that is kept."""
    needed = {("keyword", word) for word in tables().keywords}
    field_at = {}  # by offset in the song
    read_fields = fields.read_fields

    def watch(block, what, readers, *more, **named):
        def watched(name):
            def read(arguments):
                field_at[arguments.name.at.offset] = (what, name)
                return readers[name](arguments)

            return read

        needed.update((what, name) for name in readers)
        return read_fields(block, what, {name: watched(name) for name in readers}, *more, **named)

    monkeypatch.setattr(fields, "read_fields", watch)
    covered = set()
    for example in ALL_EXAMPLES:
        if not isinstance(example, Setting):
            field_at.clear()
            load(with_piece(example))
            piece = PIECE.search(example)
            first_word = piece["new"].partition(" ")[0]
            covered.add(field_at.get(piece.start(), ("keyword", first_word)))
    missing = sorted(needed - covered)
    assert not missing, f"add an example to feature_examples.py for each of {missing}"


def test_every_setting_has_an_example():
    examples = chain(ALL_EXAMPLES, *RENDERED_EXAMPLES.values())
    covered = {example.name for example in examples if isinstance(example, Setting)}
    assert covered == set(Settings.__annotations__)
