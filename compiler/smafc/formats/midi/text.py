"""The character set of a MIDI file's text, and names in ASCII."""

from __future__ import annotations

import re

from smafc.lower.build import Build
from smafc.media import charsets
from smafc.score.info import PEOPLE, Credits, Name, Text
from smafc.score.lyrics import Line
from smafc.score.marks import Label
from smafc.score.record import record
from smafc.score.song import Score
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.scripts import HAN, KANA

# XF's Korean and Chinese codes are 7-bit forms that other players do not read.
PLAYER_CODECS = charsets.CODECS | {"KR": "euc_kr", "HZ": "gb2312", "UTF8": "utf-8"}
ANOTHER_SET = "choose another set with charset"
SET_FOR_EACH_LINE = "change the set between lines of lyrics, as in: charset JP"
UNICODE_TARGETS = (
    "choose another target, since no character set of XF holds all this text\n"
    "the targets smf and kar hold it if the song says charset UTF8; ma3, ma5 and smaf do as it is"
)


@record
class Charset:
    """The character set that a file's text is written in, by XF's symbol and Python's codec."""

    symbol: str
    codec: str
    build: Build
    way_out: str = ANOTHER_SET  # for XF, if the set lacks a character
    has_failed: bool = False  # Words in the wrong script would fail at every syllable.

    def encode(self, text: str, at: Position) -> bytes:
        hint = f"write it another way, or {self.way_out}"
        if not self.build.target.xf_messages:
            hint = "write it another way, or say charset UTF8 if your player reads that"
        # A converted file has no source in which to write it another way.
        if self.build.score.converted or _asks_for_unicode(self.build.score):
            text = self._respelt(text, at)
        try:
            return charsets.encode(text, self.codec, at, hint)
        except Fault as fault:
            if not self.has_failed:
                self.build.report.fault(fault)
            self.has_failed = True
            return b""

    def _respelt(self, text: str, at: Position) -> str:
        respelt = charsets.respell(text, self.codec)
        if respelt != text:
            what = f"letters that {charsets.NAMES[self.codec]} lacks"
            self.build.lost(at, what, "they are spelt in ASCII; smf and kar keep them")
        return respelt

    def spelling(self, name: Name) -> str:
        """The name itself, or its ASCII spelling if it has one and the set cannot hold it."""
        held = charsets.holds(charsets.fit(name.text, self.codec), self.codec)
        return name.text if held else name.ascii or name.text

    def credit(self, role: str, escape: dict[int, str] | None = None) -> bytes:
        names = self.build.score.credits.get(role, [])
        texts = [
            self.encode(self.spelling(name).translate(escape or {}), name.at) for name in names
        ]
        return (b", " if role in PEOPLE else b" ").join(texts)


def credit_texts(credits: Credits) -> list[str]:
    return [name.ruby + name.text + name.reading for names in credits.values() for name in names]


def lyric_texts(score: Score) -> list[str]:
    return [s.shown + s.ruby for line in score.lines for s in line.syllables]


def _asks_for_unicode(score: Score) -> bool:
    return score.midi.charset is not None and score.midi.charset.text == "UTF8"


def song_charset(build: Build) -> Charset:
    score, xf = build.score, build.target.xf_messages
    symbol = score.midi.charset.text if score.midi.charset else ""
    if xf and symbol == "UTF8" and score.midi.charset:
        build.lost(score.midi.charset.at, "UTF-8", "one of XF's own character sets is chosen")
        symbol = ""
    if not symbol:
        symbol = derived_symbol(score, xf)
        warn_of_sign(song_texts(score, xf), symbol, build)
    if not xf:
        symbol = _for_any_player(symbol, build)
        return Charset(symbol, PLAYER_CODECS[symbol], build)
    texts = [text for text, _ in song_texts(score, xf)]
    return Charset(symbol, charsets.CODECS[symbol], build, way_out(texts, symbol))


def _for_any_player(symbol: str, build: Build) -> str:
    """A file that is not XF has one character set, and cannot say that it is VN."""
    score = build.score
    changed = [line for line in score.lines if line.charset]
    if changed and symbol != "UTF8":
        named = {line.charset for line in changed if not line.shown.isascii()} or {symbol}
        text = "".join(text for text, _ in song_texts(score, xf=False))
        symbol = named.pop()
        if named or not charsets.can_write(text, symbol):
            symbol = "UTF8"
        if other := next((line for line in changed if line.charset != symbol), None):
            build.lost(other.at, "a change of character set", f"all the text is in {symbol}")
    return "UTF8" if symbol == "VN" and score.converted else symbol


def line_charsets(lines: list[Line], song: Charset) -> list[Charset]:
    """That of each line, in XF."""
    sets = {song.symbol: song}
    for line in lines:
        if line.charset and line.charset not in sets:
            sets[line.charset] = Charset(line.charset, charsets.CODECS[line.charset], song.build)
    return [sets[line.charset or song.symbol] for line in lines]


def way_out(texts: list[str], symbol: str) -> str:
    """What would hold the texts, if this character set of XF does not."""
    characters = "".join(set("".join(texts)))
    if charsets.can_write(characters, symbol):
        return ANOTHER_SET
    if charsets.can_write(characters, natural := charsets.choose(texts)):
        return f"say charset {natural}, which holds all this text"
    # Another language's set may hold it by chance, as HZ does French with kana.
    holder = next((name for name in charsets.CODECS if charsets.can_write(characters, name)), None)
    last_resort = f"say charset {holder}, which holds all this text" if holder else UNICODE_TARGETS
    if len(texts) > 1 and all(charsets.can_write(text, charsets.choose([text])) for text in texts):
        return f"{SET_FOR_EACH_LINE}, or {last_resort}"
    return last_resort


def song_texts(score: Score, xf: bool) -> list[Text]:
    """All that the song's character set must hold."""
    # In XF the credits have a header, and a character set, of their own. So may a line.
    roles = ["copyright"] if xf and score.midi.dialect == "karaoke" else score.credits
    names = [name for role in roles for name in score.credits.get(role, []) if not name.ascii]
    lines = [line for line in score.lines if not (xf and line.charset)]
    texts = [Text(s.shown + s.ruby, s.at) for line in lines for s in line.syllables]
    texts += (Text(name.text, name.at) for name in names)
    return texts + [Text(label.text, label.at) for label in score.marks_of(Label)]


def derived_symbol(score: Score, xf: bool) -> str:
    """The character set of a song that names none."""
    texts = [text for text, _ in song_texts(score, xf)]
    if not xf and "".join(texts).isascii():
        return charsets.choose(credit_texts(score.credits))
    opening = score.lines[0].charset if xf and score.lines else ""
    if opening and charsets.can_write("".join(texts), opening):
        return opening
    prefer = []
    if xf and score.midi.dialect == "plain" and charsets.has_han("".join(texts)):
        prefer = ["JP"]  # The dialect has no Chinese set.
    symbol = charsets.choose(texts, "".join(credit_texts(score.credits)), prefer)
    would_respell = score.converted or _asks_for_unicode(score)
    if xf and not would_respell and _needs_vietnamese(texts, symbol):
        return "VN"
    return symbol


def _needs_vietnamese(texts: list[str], symbol: str) -> bool:
    text = "".join(texts)
    return not charsets.can_write(text, symbol) and charsets.can_write(text, "VN")


def credits_symbol(texts: list[str], score: Score, lyrics_symbol: str) -> str:
    """The character set of the header that keeps the top-level credits."""
    prefer = [lyrics_symbol] if score.midi.charset or lyrics_symbol != "L1" else []
    if charsets.has_han("".join(texts)):
        prefer.append("JP")
    symbol = charsets.choose(texts, "".join(lyric_texts(score)), prefer)
    own = (names for role, names in score.credits.items() if role != "copyright")
    unspelt = [name.text for names in own for name in names if not name.ascii]
    return "VN" if _needs_vietnamese(unspelt, symbol) else symbol


def deciding_sign(texts: list[Text], symbol: str) -> Text | None:
    """A sign, such as ♥, without which the texts would not be in this character set."""
    if symbol == "L1":
        return None
    letters = "".join(character for text, _ in texts for character in text if character.isalpha())
    # Kanji alone do not tell their language, and any set that holds them may be meant.
    natural = charsets.choose([letters], prefer=[symbol] if charsets.has_han(letters) else [])
    if natural == symbol:
        return None
    codec = charsets.CODECS[natural]
    for text, at in texts:
        for character in charsets.fit(text, codec):
            is_foreign = not character.isalpha() and not charsets.holds(character, codec)
            if is_foreign and charsets.holds(character, PLAYER_CODECS[symbol]):
                return Text(character, at.find(character))
    return None


def warn_of_sign(texts: list[Text], symbol: str, build: Build) -> None:
    if sign := deciding_sign(texts, symbol):
        name = charsets.NAMES[charsets.CODECS[symbol]]
        message = (
            f'"{sign.text}" puts the text in the character set {name}, and a player that lacks'
            " that set may show none of it"
        )
        build.report.warning(sign.at, message, f"remove the sign, or say charset {symbol}")


def _sound(name: Name) -> str:
    from_ruby = re.sub(rf"(?:[{HAN}]+|.)\[([{KANA}ー]+)\]", r"\1", name.ruby)
    return name.reading or from_ruby or name.text


def lacks_reading(name: Name) -> bool:
    """Whether its ASCII spelling would have to be guessed from kanji."""
    return not name.ascii and not name.text.isascii() and charsets.has_han(_sound(name))


def in_ascii(name: Name, role: str) -> str:
    if name.ascii or name.text.isascii():
        return name.ascii or name.text
    sound = _sound(name)
    words = charsets.transliterate(sound).split()
    if re.search(f"[{KANA}]", sound):
        words = [word[0].upper() + word[1:] for word in words]
        if role in PEOPLE and name.reading and len(words) == 2 and re.search(f"[{HAN}]", name.text):
            words.reverse()  # XFhd puts the given name first.
    return " ".join(words)
