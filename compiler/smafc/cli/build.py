"""Compile sources to ringtones or MIDI files."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import NamedTuple

from smafc.cli.common import UsageError, add_source_options, save, show
from smafc.pipeline import Options, load_file
from smafc.targets import DEFAULT_FOR, TARGETS


class Output(NamedTuple):
    path: Path
    target: str


def configure(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser, "what to write (default: ma3 for .mmf, xf for .mid, kar for .kar)")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="OUT",
        help="a file, or a folder/ (may be repeated; default: beside the source)",
    )
    parser.add_argument(
        "-O", dest="level", choices=["0", "1"], default="1", help="-O0 turns the optimiser off"
    )
    parser.add_argument("--tolerance", type=float, default=2, metavar="MS")
    parser.add_argument("--max-bytes", type=int, metavar="N")


def run(options: argparse.Namespace) -> int:
    plan = {source: _outputs(source, options) for source in options.sources}
    _check_paths(plan)
    status = 0
    for source, outputs in plan.items():
        loaded = load_file(source)
        results = [
            loaded.build(
                out.target,
                Options(options.strict, options.level != "0", options.tolerance, options.max_bytes),
            )
            for out in outputs
        ]
        show(diagnostic for result in results for diagnostic in result.diagnostics)
        ok = all(result.ok for result in results) and save(
            {
                path: data
                for out, result in zip(outputs, results, strict=True)
                for path, data in result.files(out.path).items()
            }
        )
        status |= not ok
    return status


def _is_smaf(target: str) -> bool:
    return TARGETS[target].suffix == ".mmf"


def _outputs(source: Path, options: argparse.Namespace) -> list[Output]:
    """-t applies to the outputs of its own kind, so that one call can write a .mmf and a .mid."""
    chosen = options.target
    name = source.stem + TARGETS[chosen or "ma3"].suffix
    outputs = []
    for text in options.output or [f"{source.parent}/"]:
        path = Path(text, name) if text.endswith(("/", "\\")) or Path(text).is_dir() else Path(text)
        default = DEFAULT_FOR.get(path.suffix.lower())
        if not (chosen or default):
            raise UsageError(
                f'cannot tell what to write to "{text}": end it in .mmf, .mid or .kar, or give -t'
            )
        suits = chosen and (not default or _is_smaf(default) == _is_smaf(chosen))
        outputs.append(Output(path, default if default and not suits else chosen))
    if chosen and all(output.target != chosen for output in outputs):
        raise UsageError(
            f"target {chosen} writes {TARGETS[chosen].suffix} files, but no output is one"
        )
    return outputs


def _check_paths(plan: dict[Path, list[Output]]) -> None:
    sources = {source.resolve() for source in plan}
    seen = set()
    for path in (output.path for outputs in plan.values() for output in outputs):
        if path.resolve() in sources or path.suffix.lower() == ".song":
            raise UsageError(
                f'"{path}" is a source, and would be overwritten; name another output with -o'
            )
        if path.resolve() in seen:
            raise UsageError(
                f'"{path}" would be written twice; for several sources give -o a folder/'
            )
        seen.add(path.resolve())
