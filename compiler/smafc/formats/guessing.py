"""Guessing the encoding of a file that is being read, and telling the user."""

from __future__ import annotations

from collections.abc import Collection

from smafc.formats.reading import ReaderState
from smafc.source.detection import guess, name_of


def guess_aloud(
    data: bytes, state: ReaderState, expected: Collection[str] = (), what: str = "the text"
) -> str:
    """A close call is a warning. The only good reading in a declared language needs no remark."""
    codec, rivals = guess(data, expected)
    message = f"{what} is read as {name_of(codec)}, which is a guess"
    if rivals:
        state.listing.guesses.append(message)
        others = " or ".join(f"--encoding {rival}" for rival in rivals)
        state.report.warning(state.at, message, f"if it comes out wrong, try {others}")
    elif codec not in expected:
        message += "; if it comes out wrong, say --encoding"
        state.listing.guesses.append(message)
        state.report.note(state.at, message)
    return codec
