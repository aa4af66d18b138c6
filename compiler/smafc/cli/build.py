"""Compile sources to ringtones or MIDI files, or build the project."""

from __future__ import annotations

import argparse
import re
import sys
from functools import partial
from pathlib import Path

from smafc.cli.common import (
    PIPE,
    BuildStatus,
    UsageError,
    add_source_options,
    load,
    number,
    save_files,
    settings_of,
    show,
)
from smafc.pipeline.compile import Loaded, Result
from smafc.pipeline.targets import DEFAULT_FOR, DEFAULT_TARGET, TARGETS, output_stem
from smafc.source.files import real
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple

_build_project = lazy("smafc.cli.project:build_project")
_print_sizes = lazy("smafc.cli.sizes:print_sizes")
_watch = lazy("smafc.cli.watch:watch")


class Output(NamedTuple):
    """A file to write, and the target to write it for."""

    path: Path
    target: str


Plan = dict[Path, list[Output]]  # by source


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
        build = partial(_build_all, plan, options)
    elif options.output or options.depfile or options.report:
        raise UsageError(
            "-o, --depfile and --report need a SOURCE; a project names its own output folder"
        )
    else:
        build = partial(_build_project, options)
    if options.watch:
        _watch(build, options)
    return build().exit_code


def _build_all(plan: Plan, options: argparse.Namespace) -> BuildStatus:
    settings = settings_of(options)
    watched = [*plan, *options.vars]
    failed, rules = False, ""
    for source, outputs in plan.items():
        loaded = load(source, settings)
        inputs = [*options.vars, *loaded.context.read]
        if source != PIPE:
            inputs.insert(0, source)
        watched += [*loaded.context.read, *loaded.context.missed]
        if _build_source(loaded, outputs, inputs, options):
            rules += _make_rules([output.path for output in outputs], inputs)
        else:
            failed = True
    if options.depfile and not failed:
        depfile = {options.depfile: rules.encode("utf-8", "surrogateescape")}
        failed = not save_files(depfile, watched, options)
    return BuildStatus(int(failed), watched)


def _build_source(
    loaded: Loaded, outputs: list[Output], inputs: list[Path], options: argparse.Namespace
) -> bool:
    """Write all of one source's outputs, or else none and return False."""
    built = [(output, *loaded.build(output.target)) for output in outputs]
    show((diagnostic for _, result, _ in built for diagnostic in result.diagnostics), options)
    if not all(result.ok for _, result, _ in built):
        return False
    files: dict[Path, bytes] = {}
    for output, result, _ in built:
        if output.path != PIPE:
            files |= result.files(output.path)
    if not save_files(files, inputs, options):
        return False
    piped = any(output.path == PIPE for output in outputs)
    for output, result, build in built:
        if output.path == PIPE:
            _to_pipe(result)
        if options.report and build:
            _print_sizes(output.path, result, build, sys.stderr if piped else sys.stdout)
    return True


def _to_pipe(result: Result) -> None:
    if len(result.files("a")) > 1:
        raise UsageError("this song has side files, so it cannot go to standard output")
    sys.stdout.buffer.write(result.data)


def _make_rules(outputs: list[Path], inputs: list[Path]) -> str:
    """An empty rule for each input lets make carry on when that file is no longer needed."""

    def escaped(path: Path) -> str:
        return re.sub(r"([ #]|(?<=..):)", r"\\\1", path.as_posix()).replace("$", "$$")

    names = [escaped(path) for path in inputs]
    rule = f"{' '.join(map(escaped, outputs))}: {' '.join(names)}\n"
    return rule + "".join(f"{name}:\n" for name in names[1:])


def _target_for(text: str, path: Path, chosen: str | None) -> str:
    """-t applies to the outputs of its own kind, so that one call can write a .mmf and a .mid."""
    default = DEFAULT_FOR.get(path.suffix.lower())
    if chosen and (not default or TARGETS[default].format == TARGETS[chosen].format):
        return chosen
    if default:
        return default
    if path == PIPE:
        return DEFAULT_TARGET
    raise UsageError(
        f'cannot tell what to write to "{text}": end it in .mmf, .mid or .kar, or give -t'
    )


def _outputs(source: Path, options: argparse.Namespace) -> list[Output]:
    chosen = options.target
    name = output_stem(source) + TARGETS[chosen or DEFAULT_TARGET].suffix
    beside_source = "-" if source == PIPE else f"{source.parent}/"
    outputs = []
    for text in options.output or [beside_source]:
        path = Path(text)
        if text.endswith(("/", "\\")) or (text != "-" and path.is_dir()):
            path /= name
        outputs.append(Output(path, _target_for(text, path, chosen)))
    if chosen and all(output.target != chosen for output in outputs):
        raise UsageError(
            f"target {chosen} writes {TARGETS[chosen].suffix} files, but no output is one"
        )
    return outputs


def _check_paths(plan: Plan, options: argparse.Namespace) -> None:
    sources = {real(source) for source in plan if source != PIPE}
    seen = set()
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
