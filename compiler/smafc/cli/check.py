"""Report what a build would, and write nothing."""

from __future__ import annotations

import argparse
from pathlib import Path

from smafc.cli.common import (
    UsageError,
    add_render_options,
    add_source_options,
    load,
    settings_of,
    show,
)
from smafc.pipeline.compile import Loaded
from smafc.pipeline.renderings import Request
from smafc.pipeline.targets import DEFAULT_TARGET
from smafc.source.diagnostics import Diagnostic
from smafc.source.lazy import lazy

_build_project = lazy("smafc.cli.project:build_project")
_check_projects_of = lazy("smafc.cli.project:check_projects_of")
_listing = lazy("smafc.evaluate.underlay:listing")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="*", type=Path, metavar="SOURCE", help="with none, the project"
    )
    parser.add_argument(
        "--projects", action="store_true", help="check the whole projects that hold these files"
    )
    parser.add_argument(
        "--lyrics", action="store_true", help="list which syllable falls on which note"
    )
    add_source_options(parser, "what to check for (default: ma3)")
    add_render_options(parser)


def run(options: argparse.Namespace) -> int:
    if options.lyrics and (options.projects or not options.sources):
        raise UsageError("--lyrics is for a song and not a project: smafc check --lyrics SOURCE")
    if not options.sources:
        return int(_build_project(options, write=False).exit_code)
    if options.projects:
        return int(_check_projects_of(options.sources, options))
    settings = settings_of(options)
    failed = False
    for source in options.sources:
        loaded = load(source, settings)
        if options.lyrics:
            _list_lyrics(source, loaded, options)
        result, _ = loaded.build(options.target or DEFAULT_TARGET, Request(check_only=True))
        show(result.diagnostics, options)
        failed |= not result.ok
    return int(failed)


def _list_lyrics(source: Path, loaded: Loaded, options: argparse.Namespace) -> None:
    if loaded.draft and loaded.draft.underlays:
        for underlay in loaded.draft.underlays:
            print(*_listing(underlay), "", sep="\n", flush=True)
        return
    if not loaded.score:
        message = "no lyrics can be listed until the errors are put right"
    elif loaded.score.converted:
        message = "--lyrics is for sources; smafc import makes one of this file"
    else:
        message = "the song has no lyrics"
    show([Diagnostic("note", message, str(source))], options)
