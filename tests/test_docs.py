"""The manual's examples work. A fence may name the file that it is, and say that it is `wrong`."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PIL import Image

import smafc
from smafc.optimize.passes import NAMES as PASSES
from smafc.project.config import KEYS
from smafc.syntax import usage
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^```(\w+)(.*?)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
MANUAL = "".join(page.read_text("utf-8") for page in PAGES)
TOO_MUCH = re.compile("has 4 channels of one note each|the 4 voices that|has no drums or samples")
WITH_EXAMPLES = [page for page in PAGES if FENCE.search(page.read_text("utf-8"))]


@pytest.fixture(autouse=True)
def assets():
    soundfile.write("ding.wav", np.sin(np.arange(2000) / 2) / 2, 8000)
    for name in ("logo", "star", "heart"):
        Image.new("RGB", (12, 12), "navy").save(f"{name}.png")


def is_excused(found, target, page):
    """An example may hold more than a target carries. Only a phrase is so small as to refuse it."""
    if found.severity != "error":
        return "cannot carry" in found.message
    return target == "phrase" and page.name != "phrase.md" and TOO_MUCH.search(found.message)


def check_commands(text):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        if command.startswith("git") and not shutil.which("git"):
            pytest.skip("there is no git on PATH")
        done = subprocess.run(
            command,
            shell=True,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert (command, done.stdout, done.returncode) == (command, expected, "error:" in expected)


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples(page):
    for kind, words, text in FENCE.findall(page.read_text("utf-8")):
        path = Path([*words.split(), "example.song"][0])
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
        if kind in ("song", "jinja"):
            for target in smafc.TARGETS:
                result = smafc.compile_file(path, target)
                if "wrong" in words:
                    assert not result.ok, text
                    continue
                said = [
                    found for found in result.diagnostics if not is_excused(found, target, page)
                ]
                assert said == [], text
        elif kind == "python":
            exec(text, {})
        elif kind == "console":
            check_commands(text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links(page):
    for link, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", FENCE.sub("", page.read_text("utf-8"))
    ):
        target = page.parent / (link or page.name)
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_manual_names_everything():
    flags = re.findall(
        r"--[a-z-]+",
        "".join(run(command, "--help").stdout for command in ("build", "import", "inspect", "fmt")),
    )
    long_forms = {"--help", "--output", "--target", "--jobs"}
    names = {*usage.USAGE, *PASSES, *KEYS, *smafc.__all__, *flags} - long_forms
    assert [name for name in names if not re.search(rf"`[^`\n]*{name}\b[^`\n]*`", MANUAL)] == []


NEEDS = {
    "ending": "repeat 1 { %s }",
    "upbeat": "} section s { lead { %s } } part other {",
    "playing": "} arrange { s s } section s { lead { %s } } part other {",
    "grid": "drums %s",
    "finger": "%s [c e g]",
    "voicing": "fretboard guitar %s c",
    "play": "%s } pattern riff { c",
}


@pytest.mark.parametrize("keyword", usage.USAGE)
def test_the_examples_in_hints(keyword):
    example = usage.USAGE[keyword]
    if keyword in ("pickup", "part", "include") or keyword not in usage.MUSIC | usage.ANYWHERE:
        song = f"{example} part lead {{ c1 c }}"
        song += (
            ""
            if keyword == "part"
            else " part melody { c4 c c c }"
            if keyword != "section"
            else " part melody { }"
        )
        song += " section verse { lead { r } }" * (keyword == "arrange")
    else:
        song = (
            "part lead { r1 " + NEEDS.get(keyword, "%s") % example + " r1 r }" + " chords { C | C }"
        )
    result = smafc.compile_text(song.replace("r1 start r1", "start r1"), "ma3")
    assert result.ok, result.diagnostics
