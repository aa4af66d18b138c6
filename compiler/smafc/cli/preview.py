"""Make a page that plays a song and shows its screen."""

from __future__ import annotations

import argparse
import tempfile
import time
import webbrowser
from pathlib import Path

from smafc.cli.common import (
    PIPE,
    BuildStatus,
    UsageError,
    add_source_options,
    check_suffix,
    context_of,
    output_path,
    save_files,
    settings_of,
    show,
)
from smafc.pipeline import readers
from smafc.pipeline.compile import asks_for_cut, load_file
from smafc.pipeline.targets import DEFAULT_FOR, DEFAULT_TARGET, TARGETS, output_stem
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Report, printable
from smafc.source.lazy import lazy

_song_page = lazy("smafc.render.preview.page:song_page")
_built_file = lazy("smafc.render.preview.page:BuiltFile")
_error_page = lazy("smafc.render.preview.page:error_page")
_page_server = lazy("smafc.render.preview.server:PageServer")
_read_back = lazy("smafc.pipeline.rendering:read_back")
_watch = lazy("smafc.cli.watch:watch")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a source, a score, a .mmf or a .mid"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT.html",
        help="a file, a folder/, or - (default: open it in the browser)",
    )
    add_source_options(parser, "what to build (default: ma3, or a compiled file as it is)", TARGETS)
    parser.add_argument(
        "--watch", action="store_true", help="reload the page whenever a file changes"
    )


def _page(options: argparse.Namespace, version: str = "") -> tuple[bytes, BuildStatus]:
    """The page of the song, or else one of the errors that kept it from being built."""
    path = options.file
    context = context_of(options)
    watched = [files.stamps([path, *options.vars]), context.stamps]
    report, page, source = Report(), "", None
    diagnostics: list[Diagnostic] = []
    with report.catching():
        data = files.read_bytes(path)
        reader = readers.reader_for(path, data)
        is_changed = options.target or context.band or asks_for_cut(vars(options))
        if reader and reader.is_compiled and not is_changed:
            compiled = readers.read(path, data, report, context)
            page = _song_page(
                path, compiled, _built_file(path.name, data), None, report.diagnostics, version
            )
        else:
            loaded = load_file(path, settings_of(options))
            usual = DEFAULT_FOR.get(path.suffix.lower(), DEFAULT_TARGET)
            result, build = loaded.build(options.target or usual)
            diagnostics += result.diagnostics
            if loaded.score and not loaded.score.converted:
                source = loaded.score
            watched.append(loaded.context.stamps)
            if build and result.ok:
                compiled = _read_back(result.data, build)
                file = _built_file(output_stem(path) + build.target.suffix, result.data)
                page = _song_page(path, compiled, file, source, diagnostics, version)
    diagnostics += report.diagnostics
    show(diagnostics, options)
    failed = not page
    if failed:
        page = _error_page(path, diagnostics, version)
    return page.encode("utf-8", "replace"), BuildStatus(int(failed), watched)


def _inputs(status: BuildStatus) -> list[Path]:
    return [Path(name) for seen in status.watched for name in seen]


def _announce(url: str, options: argparse.Namespace) -> None:
    print(printable(url), flush=True)
    if not options.output:
        webbrowser.open(url)


def run(options: argparse.Namespace) -> int:
    if options.output:
        options.output = output_path(options.output, f"{output_stem(options.file)}.html")
        check_suffix(options.output, "html")
    if options.watch and options.output == PIPE:
        raise UsageError("a page that is watched cannot go to standard output")
    if options.watch:
        _serve(options)
    page, status = _page(options)
    if status.exit_code:
        return status.exit_code
    output = options.output or Path(tempfile.mkdtemp(prefix="smafc-"), "preview.html")
    if not save_files({output: page}, _inputs(status), options):
        return 1
    if not options.output:
        _announce(output.as_uri(), options)
    return 0


def _serve(options: argparse.Namespace) -> None:
    """Only an interrupt ends this."""
    server = _page_server()

    def rebuild() -> BuildStatus:
        version = str(time.time_ns())
        page, status = _page(options, version)
        server.publish(version, page)
        if options.output and not status.exit_code:
            save_files({options.output: page}, _inputs(status), options)
        if not server.started:
            server.start()
            _announce(server.url, options)
        return status

    with server:
        _watch(rebuild, options)
