"""Reading sources, and writing outputs whole or not at all."""

from __future__ import annotations

import codecs
import os
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from smafc.source.diagnostics import Fault
from smafc.source.position import Position, Source

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def whole_file(name: str | Path) -> Position:
    """The position of a fault that has no line."""
    return Position(Source(str(name), ""), -1)


def make_source(text: str, name: str, folder: Path) -> Source:
    """Iron out what editors vary: the byte order mark, line ends and decomposed accents."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return Source(name, unicodedata.normalize("NFC", text), folder)


def read_bytes(path: Path, at: Position | None = None) -> bytes:
    """`at` is the statement that names the file, if there is one."""
    try:
        return path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        what = f'"{path}"' if at else "this file"
        raise Fault(at or whole_file(path), f"cannot read {what}: {reason}") from None


def decode_source(data: bytes, name: str, folder: Path, encoding: str = "") -> Source:
    codec = next(
        (c for mark, c in BYTE_ORDER_MARKS.items() if data.startswith(mark)), encoding or "utf-8"
    )
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        good = make_source(data[: error.start].decode(codec, "replace"), name, folder)
        shown = make_source(data.decode(codec, "replace"), name, folder)
        at = Position(shown, len(good.text))
        raise Fault(at, f"this is not {codec.upper()} text", "save the file as UTF-8") from None
    if "\0" in text:
        raise Fault(whole_file(name), "this is not a text file", "save the source as UTF-8")
    return make_source(text, name, folder)


def write_files(files: Mapping[Path, bytes]) -> None:
    """Nothing is replaced until every file has been written beside its place."""
    staged: dict[Path, Path] = {}
    devices = {}
    try:
        for path, data in files.items():
            try:
                if path.exists() and not path.is_file() and not path.is_dir():
                    devices[path] = data  # Renaming would replace the pipe or device itself.
                else:
                    _stage(path.resolve(), data, staged)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from None
        for path, data in devices.items():
            path.write_bytes(data)
        for temporary, path in staged.items():
            temporary.replace(path)
    finally:
        for temporary in staged:
            temporary.unlink(missing_ok=True)


def _stage(path: Path, data: bytes, staged: dict[Path, Path]) -> None:
    if path.is_dir():
        raise IsADirectoryError(21, "Is a directory")
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".smafc-{os.urandom(6).hex()}.tmp")
    with temporary.open("xb") as file:
        staged[temporary] = path
        file.write(data)
    if path.exists():
        temporary.chmod(path.stat().st_mode & 0o777)


def read_named(name: str, at: Position) -> bytes:
    """A file that a source names. Its path starts from the source's folder."""
    return read_bytes(at.source.folder / name, at)
