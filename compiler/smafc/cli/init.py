"""Write a starter project."""

from __future__ import annotations

import argparse
from pathlib import Path

from smafc.cli.common import save_files, show
from smafc.source.diagnostics import Diagnostic, printable
from smafc.source.files import exists
from smafc.source.library import shipped

FILES = {
    "smafc.yaml": "smafc.yaml",
    "ringtone.song": "songs/ringtone.song",
    "karaoke.song": "songs/karaoke.song",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="FOLDER")


def run(options: argparse.Namespace) -> int:
    files = {
        options.folder / place: shipped("stdlib", f"starter/{name}").read_bytes()
        for name, place in FILES.items()
    }
    problems = [
        Diagnostic("error", "this file exists, so nothing was written", str(path))
        for path in files
        if exists(path)
    ]
    if not exists(options.folder / ".gitignore"):
        files[options.folder / ".gitignore"] = b"/build/\n"
    show(problems, options)
    if problems or not save_files(files, [], options):
        return 1
    print(printable(f"Wrote {', '.join(map(str, files))}. In that folder, run: smafc build"))
    return 0
