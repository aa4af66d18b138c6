"""From a source to the bytes of each target."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from smafc import readers
from smafc.language.evaluate import evaluate
from smafc.language.parse import parse
from smafc.passes.job import EXACT_MS, PASSES, Files, Job
from smafc.score.record import record
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Report
from smafc.source.position import Position, Source
from smafc.targets import TARGETS

StrPath = str | os.PathLike[str]


class CompileError(Exception):
    """Raised when the bytes of a failed build are asked for."""

    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


@record
class Result:
    """What one source gave for one target."""

    target: str
    diagnostics: tuple[Diagnostic, ...]
    _files: Mapping[str, bytes]
    _job: Job | None

    def __repr__(self) -> str:
        return f"Result(target={self.target!r}, ok={self.ok}, diagnostics={self.diagnostics!r})"

    @property
    def ok(self) -> bool:
        return bool(self._files)

    @property
    def data(self) -> bytes:
        """The compiled file. Raises CompileError if there is none."""
        if not self.ok:
            raise CompileError(self.diagnostics)
        return self._files[""]

    def files(self, path: StrPath) -> dict[Path, bytes]:
        """The compiled file at `path`, and the files that go beside it (XF's .XIH and .XKM)."""
        main = Path(path)
        return {main: self.data} | {
            main.with_suffix(s): data for s, data in self._files.items() if s
        }

    def write(self, path: StrPath) -> None:
        """Write all of `files(path)`, or leave the disk as it was."""
        files.write_files(self.files(path))


class Options(NamedTuple):
    strict: bool = False
    optimize: bool = True
    tolerance: float = EXACT_MS
    max_bytes: int | None = None


@record
class Loaded:
    """A source that has been read once, for any number of targets."""

    score: Score | None
    diagnostics: list[Diagnostic]
    converted: bool = False  # from a file that is not a source

    def build(self, target: str, options: Options) -> Result:
        if target not in TARGETS:
            raise ValueError(f"unknown target {target!r}; choose from {', '.join(TARGETS)}")
        report = Report()
        written: Files = {}
        job = (
            None
            if not self.score
            else Job(
                self._score_for(target),
                target,
                report,
                frozenset(PASSES * options.optimize),
                options.tolerance,
                options.max_bytes,
            )
        )
        with report.catching():
            if job and job.max_bytes:
                from smafc.sizing import fit

                job, written = fit(job)
            elif job:
                written = TARGETS[target].write(job)
        found = self.diagnostics + report.diagnostics
        if options.strict:
            found = [d._replace(severity="error") if d.severity == "warning" else d for d in found]
        failed = any(diagnostic.severity == "error" for diagnostic in found)
        return Result(target, tuple(found), {} if failed else written, job)

    def _score_for(self, target: str) -> Score:
        assert self.score
        if not (self.converted and self.score.smaf.at and TARGETS[target].suffix != ".mmf"):
            return self.score
        from copy import deepcopy

        from smafc.passes.reading import crop

        crop(score := deepcopy(self.score))  # A MIDI player knows no start and stop points.
        return score


def _score(source: Source, report: Report) -> Score | None:
    tree = parse(source, report)
    return None if tree is None else evaluate(tree, Position(source, 0), report)


def _loaded(score: Score | None, report: Report) -> Loaded:
    return Loaded(None if report.failed else score, report.diagnostics)


def load_file(path: Path) -> Loaded:
    report, score, converted = Report(), None, False
    with report.catching():
        data = files.read_bytes(path)
        if converted := bool(readers.kind_of(path, data)):
            score = readers.read(path, data, report).score
        else:
            score = _score(files.decode_source(data, str(path), path.parent), report)
    loaded = _loaded(score, report)
    loaded.converted = converted
    return loaded


def compile_text(
    text: str,
    target: str = "ma3",
    *,
    name: str = "<text>",
    folder: StrPath = ".",
    strict: bool = False,
    optimize: bool = True,
    tolerance: float = EXACT_MS,
    max_bytes: int | None = None,
) -> Result:
    """Compile .song text. Diagnostics call it `name`, and the paths in it start from `folder`."""
    report = Report()
    score = _score(files.make_source(text, name, Path(folder)), report)
    return _loaded(score, report).build(target, Options(strict, optimize, tolerance, max_bytes))


def compile_file(
    path: StrPath,
    target: str = "ma3",
    *,
    strict: bool = False,
    optimize: bool = True,
    tolerance: float = EXACT_MS,
    max_bytes: int | None = None,
) -> Result:
    """Compile a file. One that cannot be read gives a diagnostic, like any other fault."""
    return load_file(Path(path)).build(target, Options(strict, optimize, tolerance, max_bytes))
