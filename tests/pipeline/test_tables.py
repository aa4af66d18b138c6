"""What the tables of targets, readers and passes promise."""

from pathlib import Path
from typing import NamedTuple, get_args

import pytest

from smafc.lower.build import Build
from smafc.optimize.passes import NAMES, PASSES
from smafc.pipeline.compile import load_file
from smafc.pipeline.readers import READERS
from smafc.pipeline.targets import TARGETS, write
from smafc.score.marks import Mark
from smafc.source.diagnostics import Report


class Breath(NamedTuple):
    time: int
    at: object


@pytest.mark.parametrize("target", TARGETS)
def test_a_mark_that_no_back_end_knows_is_reported(target):
    Path("a.song").write_text("key G major part p { c1 }")
    score, report = load_file(Path("a.song"), {}).score, Report()
    plain = write(Build(score, TARGETS[target], Report()))
    score.marks.append(Breath(0, score.at))
    assert write(Build(score, TARGETS[target], report)) == plain
    assert f"target {target} cannot carry breath marks" in [d.message for d in report.diagnostics]


def test_every_kind_of_mark_has_a_target():
    assert {kind for target in TARGETS.values() for kind in target.marks} == set(get_args(Mark))


def test_passes_name_real_targets_and_earlier_passes():
    for index, each in enumerate(PASSES):
        assert set(each.targets) <= set(TARGETS)
        assert getattr(each, "needs", None) in (None, *NAMES[:index])


def test_no_two_readers_claim_a_suffix():
    suffixes = [suffix for reader in READERS for suffix in reader.suffixes]
    assert len(suffixes) == len(set(suffixes))
