"""Compile sources to ringtones or MIDI files, or build the project."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path
from typing import NamedTuple

from smafc.cli.common import PIPE, UsageError, add_source_options, load, number, settings_of, show
from smafc.cli.watch import Round, watch
from smafc.lower.build import Build
from smafc.pipeline.compile import Result
from smafc.pipeline.targets import DEFAULT_FOR, TARGETS, output_stem
from smafc.source.files import real, save


class Output(NamedTuple):
    path: Path
    target: str


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        nargs="*",
        type=Path,
        metavar="SOURCE",
        help=(
            "a .song or .song.j2, a MIDI, SMAF, RTTTL or audio file, or - for standard input; with"
            " none, the project"
        ),
    )
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="OUT",
        help="a file, a folder/, or - (may be repeated; default: beside the source)",
    )
    add_source_options(parser, "what to write (default: ma3 for .mmf, xf for .mid, kar for .kar)")
    add("-O", dest="level", choices=["0", "1"], help="-O0 turns the optimiser off")
    add(
        "--tolerance",
        type=number(float, 0, 1000),
        metavar="MS",
        help="let events move this far (default: 2)",
    )
    add(
        "--max-bytes",
        type=number(int, 1, 2**31),
        metavar="N",
        help="give up what harms least until it fits",
    )
    add("--report", action="store_true", help="show bytes by chunk, and what each pass saved")
    add("--depfile", type=Path, metavar="FILE", help="write what was read, for make or ninja")
    add("--watch", action="store_true", help="build again whenever a file changes")
    add(
        "-j",
        "--jobs",
        type=number(int, 1, 1024),
        metavar="N",
        help="for a project (default: every core)",
    )


def run(options: argparse.Namespace) -> int:
    options.optimize = options.level and options.level != "0"
    if options.sources:
        plan = {source: _outputs(source, options) for source in options.sources}
        _check_paths(plan, options)
        return watch(lambda: _build(plan, options), options)
    if options.output or options.depfile or options.report:
        raise UsageError(
            "-o, --depfile and --report need a SOURCE; a project names its own output folder"
        )
    from smafc.cli.project import build_project

    return watch(lambda: build_project(options), options)


def _build(plan: dict[Path, list[Output]], options: argparse.Namespace) -> Round:
    settings, status, rules, watched = settings_of(options), 0, "", [*plan, *options.vars]
    for source, outputs in plan.items():
        loaded = load(source, settings)
        built = [(output, *loaded.build(output.target)) for output in outputs]
        show((diagnostic for _, result, _ in built for diagnostic in result.diagnostics), options)
        inputs = [*[source] * (source != PIPE), *options.vars, *loaded.context.read]
        watched += [*loaded.context.read, *loaded.context.missed]
        if not all(result.ok for _, result, _ in built):
            status = 1
            continue
        files = {
            path: data
            for output, result, _ in built
            if output.path != PIPE
            for path, data in result.files(output.path).items()
        }
        show(problems := save(files, inputs), options)
        status |= bool(problems)
        rules += _rules([output.path for output in outputs], inputs)
        for output, result, build in built if not problems else ():
            if output.path == PIPE:
                _to_pipe(result)
            if options.report and build:
                _report(output, result, build, any(other.path == PIPE for other in outputs))
    if options.depfile and not status:
        show(
            problems := save({options.depfile: rules.encode("utf-8", "surrogateescape")}, watched),
            options,
        )
        status |= bool(problems)
    return Round(status, watched)


def _to_pipe(result: Result) -> None:
    if len(result.files("a")) > 1:
        raise UsageError("this song has side files, so it cannot go to standard output")
    sys.stdout.buffer.write(result.data)


def _rules(outputs: list[Path], inputs: list[Path]) -> str:
    """An empty rule for each input lets make carry on when that file is no longer needed."""

    def escaped(path: Path) -> str:
        return re.sub(r"([ #]|(?<=..):)", r"\\\1", path.as_posix()).replace("$", "$$")

    names = [escaped(path) for path in inputs]
    return f"{' '.join(map(escaped, outputs))}: {' '.join(names)}\n" + "".join(
        f"{name}:\n" for name in names[1:]
    )


def _report(output: Output, result: Result, build: Build, piped: bool) -> None:
    from smafc.pipeline.sizing import chunk_sizes, savings
    from smafc.source.diagnostics import printable

    lines = [printable(f"{output.path}: {len(result.data):,} bytes for {output.target}")]
    lines += (
        f"  {'  ' * chunk.depth + chunk.name:<26}{chunk.size:>9,}"
        for chunk in chunk_sizes(result.data)
    )
    saved = [f"  {name:<26}{count:>9,}" for name, count in savings(build).items()]
    print(
        *lines,
        *["saved by each pass"] * bool(saved),
        *saved,
        sep="\n",
        file=sys.stderr if piped else sys.stdout,
    )


def _is_smaf(target: str) -> bool:
    return TARGETS[target].suffix == ".mmf"


def _outputs(source: Path, options: argparse.Namespace) -> list[Output]:
    """-t applies to the outputs of its own kind, so that one call can write a .mmf and a .mid."""
    chosen = options.target
    name = output_stem(source) + TARGETS[chosen or "ma3"].suffix
    outputs = []
    for text in options.output or ["-" if source == PIPE else f"{source.parent}/"]:
        path = (
            Path(text, name)
            if text.endswith(("/", "\\")) or (text != "-" and Path(text).is_dir())
            else Path(text)
        )
        default = DEFAULT_FOR.get(path.suffix.lower(), "ma3" if path == PIPE and not chosen else "")
        if not (chosen or default):
            raise UsageError(
                f'cannot tell what to write to "{text}": end it in .mmf, .mid or .kar, or give -t'
            )
        suits = chosen and (not default or _is_smaf(default) == _is_smaf(chosen))
        outputs.append(Output(path, chosen if suits else default))
    if chosen and all(output.target != chosen for output in outputs):
        raise UsageError(
            f"target {chosen} writes {TARGETS[chosen].suffix} files, but no output is one"
        )
    return outputs


def _check_paths(plan: dict[Path, list[Output]], options: argparse.Namespace) -> None:
    sources, seen = {real(source) for source in plan if source != PIPE}, set()
    for path in (output.path for outputs in plan.values() for output in outputs):
        if real(path) in sources or path.suffix.lower() in (".song", ".j2"):
            raise UsageError(
                f'"{path}" is a source, and would be overwritten; name another output with -o'
            )
        if real(path) in seen:
            raise UsageError(
                f'"{path}" would be written twice; for several sources give -o a folder/'
            )
        if path == PIPE and sys.stdout.isatty():
            raise UsageError("a compiled file would garble the terminal; name a file with -o")
        seen.add(real(path))
    if options.watch and PIPE in plan:
        raise UsageError("standard input cannot be watched")
