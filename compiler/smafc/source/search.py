"""Finds the file that an include or a template names."""

from __future__ import annotations

from pathlib import Path

from smafc.source import files
from smafc.source.diagnostics import Fault, suggest
from smafc.source.library import shipped
from smafc.source.position import Position, Source

STANDARD = "std/"
MAX_FILES = 500


def standard_names(suffix: str) -> dict[str, Path]:
    folder = shipped("stdlib", "")
    paths = sorted([*folder.glob(f"*{suffix}"), *folder.glob(f"themes/*{suffix}")])
    return {
        STANDARD + path.relative_to(folder).as_posix().removesuffix(suffix): path for path in paths
    }


def find(name: str, suffix: str, at: Position) -> tuple[Path, bool]:
    """Beside the source, in the -I folders, or in the standard library, which the flag tells."""
    context = at.source.context
    for folder in (at.source.folder, *context.include):
        for path in map(files.spelt_on_disk, (folder / name, folder / (name + suffix))):
            if context.root and not files.real(path).is_relative_to(files.real(context.root)):
                if name.startswith(STANDARD):
                    continue
                return path, False  # Reading it is refused, and tells nothing of whether it exists.
            files.stamp(path, context)
            if files.exists(path) and not path.is_dir():
                return path, False
            context.missed[path] = None
    known = standard_names(suffix)
    if (stem := name.removesuffix(suffix)) in known:
        return known[stem], True
    names = list(known)
    if not context.root:
        names += [path.name for path in at.source.folder.glob(f"*{suffix}")]
    hint = suggest(name, names, "it is looked for beside this file, then in each -I folder")
    raise Fault(at, f'cannot find "{name}"', hint)


def load(path: Path, standard: bool, at: Position) -> Source:
    context = at.source.context
    if len(context.read) >= MAX_FILES:
        raise Fault(at, f"the song reads more than {MAX_FILES} files, which is the limit")
    if standard:
        name = STANDARD + path.relative_to(shipped("stdlib", "")).as_posix()
        source = files.decode_source(files.read_bytes(path, at), name, at.source.folder, context)
    else:
        source = files.decode_source(files.read_for(path, at), str(path), path.parent, context)
    source.included_at, source.standard = at, standard
    return source
