"""Which chip a file is for, and which of its score and audio tracks sound together."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.contents import stated_chip
from smafc.media.binary import Stream

PLAYED = {
    "ma1": [b"MTR\0"],
    "ma2": [b"MTR\1", b"MTR\2", b"MTR\3", b"MTR\4", b"ATR\0"],
    "ma3": [b"MTR\5"],
    "ma5": [b"MTR\6"],
    "ma7": [b"MTR\7"],
}
HANDY_CHIPS = ("ma1", "ma2")
LAST_HANDY_TRACK = 4  # that a phone plays

Chunks = dict[bytes, Stream]


def _is_handy(stream: Stream) -> bool:
    return stream.data.startswith(b"\0")


def _scores(found: Chunks) -> Chunks:
    return {name: stream for name, stream in found.items() if name.startswith(b"MTR")}


def _scores_for_phones(found: Chunks) -> set[bytes]:
    """Those whose number selects a chip that knows their format."""
    return {
        name
        for name, stream in _scores(found).items()
        if _is_handy(stream) == (name[3] <= LAST_HANDY_TRACK)
        and any(name in played for played in PLAYED.values())
    }


def chip_of(contents: int, found: Chunks, state: ReaderState) -> str:
    """The one that the contents type states, unless the tracks are for another."""
    stated, scores = stated_chip(contents), _scores(found)
    for_phones = _scores_for_phones(found)
    if for_phones or not scores:
        names = for_phones | (found.keys() - scores.keys())
        chip = next((c for c in (stated, *reversed(PLAYED)) if names & set(PLAYED[c])), stated)
    elif any(map(_is_handy, scores.values())):
        chip = "ma2"
    else:
        chip = "ma3" if stated in HANDY_CHIPS else stated
    if chip != stated and (stated, chip) != ("ma2", "ma1"):
        state.listing.object_to(f"contents type {contents:02X} does not suit the tracks")
    return chip


def phone_tracks(chip: str, found: Chunks) -> set[bytes]:
    """Those that the chip plays."""
    for_phones = _scores_for_phones(found)
    return {n for n in PLAYED[chip] if n in for_phones or (n in found and n.startswith(b"ATR"))}


def further_tracks(chip: str, found: Chunks) -> set[bytes]:
    """Those that belong to the same music, though no phone plays them.

    A file may also hold the music once more for another chip, and that is not among them.
    """
    played, for_phones = phone_tracks(chip, found), _scores_for_phones(found)
    others = {name: stream for name, stream in _scores(found).items() if name not in for_phones}
    further = {name for name in found if name.startswith(b"ATR")} - played
    if chip in HANDY_CHIPS:
        return further | {name for name, stream in others.items() if _is_handy(stream)}
    if for_phones & set(PLAYED["ma2"]):
        further -= set(PLAYED["ma2"])
    if others and not played:
        further.add(min(others))
    return further
