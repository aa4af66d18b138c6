"""What `smafc build --report` prints."""

from __future__ import annotations

from pathlib import Path
from typing import TextIO

from smafc.lower.build import Build
from smafc.pipeline.compile import Result
from smafc.pipeline.sizing import chunk_sizes, savings
from smafc.source.diagnostics import printable


def print_sizes(path: Path, result: Result, build: Build, stream: TextIO) -> None:
    lines = [printable(f"{path}: {len(result.data):,} bytes for {result.target}")]
    for chunk in chunk_sizes(result.data):
        lines.append(_line("  " * chunk.depth + chunk.name, chunk.size))
    if saved := savings(build):
        lines.append("saved by each pass")
        lines += [_line(name, size) for name, size in saved.items()]
    print(*lines, sep="\n", file=stream)


def _line(name: str, size: int) -> str:
    return f"  {name:<26}{size:>9,}"
