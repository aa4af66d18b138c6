"""How a MIDI file is laid out and encoded, as the options that would write it so again."""

from __future__ import annotations

from smafc.formats.midi.read.chunks import MidiFile
from smafc.formats.midi.text import (
    PLAYER_CODECS,
    deciding_sign,
    derived_symbol,
    song_texts,
)
from smafc.formats.midi.xf import CODE_SET_TAGS, TAGS
from smafc.formats.reading import ReaderState
from smafc.media import charsets
from smafc.score.info import MidiOptions, Text
from smafc.score.record import replace
from smafc.score.song import Score


def keep_plain_dialect(tagged_roles: set[str | None], state: ReaderState) -> None:
    """For an XF file whose words have no lyrics header. The dialect has only two sets."""
    score = state.score
    plain = replace(score, midi=replace(score.midi, dialect="plain"))
    symbols = {derived_symbol(plain, xf=True), *(line.charset for line in score.lines)} - {""}
    if symbols <= CODE_SET_TAGS.keys() and not score.midi.charset:
        score.midi.dialect = "plain"
        if (score.credits.keys() & TAGS) - tagged_roles:
            state.listing.differences.append(
                "the lyrics will have tags for the credits of the header"
            )
    else:
        state.listing.differences.append(
            "the lyrics will be in the karaoke dialect, for their character set"
        )


def own_options(
    file: MidiFile, has_side_files: bool, symbol: str, state: ReaderState
) -> MidiOptions:
    """`symbol` is the character set that the file names or is found to be in, if any."""
    score = state.score
    options = replace(score.midi)
    xf = state.listing.target == "xf"
    if xf and file.xf:
        options.placement = "files" if has_side_files else "chunks"
    if symbol and not options.charset and _must_be_said(symbol, score, xf):
        options.charset = Text(symbol, score.at)
    return options


def _must_be_said(symbol: str, score: Score, xf: bool) -> bool:
    """Whether the character set can be kept, and would not be chosen without a word."""
    texts, codec = song_texts(score, xf), PLAYER_CODECS[symbol]
    if (xf and symbol == "UTF8") or not all(charsets.holds(text, codec) for text, _ in texts):
        return False
    return symbol != derived_symbol(score, xf) or bool(deciding_sign(texts, symbol))
