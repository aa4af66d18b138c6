"""Writes stereo sound files, with their tags, through libsndfile."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import soundfile
from numpy.typing import NDArray

CODINGS = {"wav": "PCM_16", "flac": "PCM_16", "ogg": "VORBIS", "mp3": "MPEG_LAYER_III"}
ID3_FRAMES = {"title": b"TIT2", "artist": b"TPE1"}
ID3_UTF_16 = b"\1\xff\xfe"  # with the mark for little-endian
SYSTEM_ERROR = 2  # libsndfile says no more than that
MOST_FRAMES = 16384  # at one time, since the Vorbis encoder keeps them on the stack


def encode(
    blocks: Iterable[NDArray[Any]], rate: int, kind: str, tags: Mapping[str, str], path: Path
) -> None:
    """`kind` is a key of CODINGS, and the tags are keys of ID3_FRAMES."""
    if kind == "mp3":
        # libsndfile's own tag would show UTF-8 as Latin-1.
        untagged = path.with_suffix(".untagged")
        _write(blocks, rate, kind, {}, untagged)
        with path.open("wb") as file, untagged.open("rb") as sound:
            file.write(_id3_tag(tags))
            shutil.copyfileobj(sound, file)
        untagged.unlink()
        return
    _write(blocks, rate, kind, tags, path)
    if kind == "wav" and tags:
        # WAV's own tags name no encoding, and many players look only for these.
        _append_chunk(path, b"id3 ", _id3_tag(tags))


def _write(
    blocks: Iterable[NDArray[Any]], rate: int, kind: str, tags: Mapping[str, str], path: Path
) -> None:
    try:
        with soundfile.SoundFile(path, "w", rate, 2, CODINGS[kind], format=kind) as file:
            for name, text in tags.items():
                setattr(file, name, text)
            for block in blocks:
                for first in range(0, len(block), MOST_FRAMES):
                    file.write(block[first : first + MOST_FRAMES])
    except soundfile.LibsndfileError as error:
        is_system_error = error.code == SYSTEM_ERROR
        raise OSError("the disk may be full" if is_system_error else error.error_string) from None


def _id3_tag(tags: Mapping[str, str]) -> bytes:
    """Version 2.3, which more players read than 2.4."""
    if not tags:
        return b""
    frames = b""
    for name, text in tags.items():
        body = ID3_UTF_16 + text.encode("utf-16-le")
        frames += ID3_FRAMES[name] + len(body).to_bytes(4, "big") + b"\0\0" + body
    size = bytes(len(frames) >> shift & 0x7F for shift in (21, 14, 7, 0))
    return b"ID3\3\0\0" + size + frames


def _append_chunk(path: Path, name: bytes, body: bytes) -> None:
    with path.open("r+b") as file:
        file.seek(0, 2)
        file.write(name + len(body).to_bytes(4, "little") + body + bytes(len(body) % 2))
        riff_size = file.tell() - 8
        file.seek(4)
        file.write(riff_size.to_bytes(4, "little"))
