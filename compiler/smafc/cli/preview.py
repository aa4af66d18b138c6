"""Make a page that plays a song and shows its screen."""

from __future__ import annotations

import argparse
import time
from pathlib import Path

from smafc.cli.common import add_source_options, settings_of, show
from smafc.cli.watch import Round, watch
from smafc.pipeline import readers
from smafc.pipeline.compile import load_file
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Report, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a source, a .mmf or a .mid")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.html", help="default: open it in the browser"
    )
    add_source_options(parser, "what to build (default: ma3, or a compiled file as it is)")
    parser.add_argument(
        "--watch", action="store_true", help="reload the page whenever a file changes"
    )


def _page(options: argparse.Namespace, version: str = "") -> tuple[bytes, Round]:
    from smafc.render.preview.page import Compiled, render

    path, report, page, watched = options.file, Report(), "", [options.file, *options.vars]
    found: list[Diagnostic] = []
    source = None
    with report.catching():
        data: bytes | None = files.read_bytes(path)
        if options.target or readers.kind_of(path, data or b"") not in ("smaf", "midi"):
            loaded = load_file(path, settings_of(options))
            result, _ = loaded.build(options.target or "ma3")
            data, found = result.data if result.ok else None, list(result.diagnostics)
            source = loaded.score if loaded.score and not loaded.score.converted else None
            watched += [*loaded.context.read, *loaded.context.missed]
        if data:
            compiled = Compiled(readers.read(path, data, Report()), len(data))
            page = render(path, compiled, found, version, source)
    found += report.diagnostics
    show(found, options)
    return (page or render(path, None, found, version)).encode("utf-8", "replace"), Round(
        int(not page), watched
    )


def _open(url: str, asked: bool) -> None:
    import webbrowser

    print(printable(url), flush=True)
    if asked:
        webbrowser.open(url)


def run(options: argparse.Namespace) -> int:
    if options.watch:
        return _serve(options)
    page, (status, inputs) = _page(options)
    if status:
        return status
    if not (output := options.output):
        import tempfile

        output = Path(tempfile.mkdtemp(prefix="smafc-"), "preview.html")
    show(problems := files.save({output: page}, inputs), options)
    if not (problems or options.output):
        _open(output.as_uri(), True)
    return int(bool(problems))


def _serve(options: argparse.Namespace) -> int:
    from smafc.render.preview.server import PageServer

    server = PageServer()

    def work() -> Round:
        first, version = not server.current[0], str(time.time_ns())
        page, done = _page(options, version)
        server.current = (version, page)
        if options.output and not done.status:
            show(files.save({options.output: page}, done.watched), options)
        if first:
            server.start()
            _open(server.url, not options.output)
        return done

    with server:
        return watch(work, options)
