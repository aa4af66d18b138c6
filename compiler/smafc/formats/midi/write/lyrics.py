"""Lyric events in XF's two dialects, and Soft Karaoke's text events."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.formats.midi.text import Charset, line_charsets
from smafc.formats.midi.xf import CODE_SET_TAGS, CUES, INDENT, LONG_NOTE, TAGS
from smafc.lower.timeline import Clock
from smafc.media.charsets import fit
from smafc.score.lyrics import UNSUNG, Line, Syllable
from smafc.score.time import Time
from smafc.source.diagnostics import Fault, cell_width

KARAOKE_ESCAPES = {ord(sign): "\\" + sign for sign in "\\()[]^/%<>"}
PLAIN_ESCAPES = {ord(sign): "\\" + sign for sign in "\\[]{}"}
LANGUAGES = {"JP": "JAPN", "KR": "KORE", "HZ": "CHIN", "B5": "CHIN", "CY": "RUSS"}


class _Stream:
    """Collects the meta events of the words."""

    def __init__(self, charset: Charset, clock: Clock, kind: int = smf.LYRIC) -> None:
        self.charset, self.clock, self.kind = charset, clock, kind
        self.events: list[Event] = []

    def add(self, time: Time, data: bytes, kind: int | None = None) -> None:
        self.events.append((self.clock(time), smf.MARK, smf.meta(kind or self.kind, data)))

    def sing(self, syllable: Syllable, text: str) -> None:
        self.add(syllable.time, self.charset.encode(text, syllable.at))


def _pieces(
    line: Line, charset: Charset, escapes: dict[int, str], readings: bool
) -> Iterator[tuple[Syllable, list[str]]]:
    """The text of the events of each syllable."""

    def escaped(text: str) -> str:
        return fit(text, charset.codec).translate(escapes)

    for syllable, following in zip_longest(line.syllables, line.syllables[1:]):
        before, text = escaped(syllable.before), escaped(syllable.text)
        if syllable.ruby:
            opening, closing = "()" if syllable.reading and readings else "[]"
            if text:
                text += opening
            text += escaped(syllable.ruby)
            ruby_goes_on = following and following.ruby and not following.text
            if not ruby_goes_on:
                text += closing
        text += escaped(syllable.after)
        # Ruby covers all that stands before it in its event, so an opening quote gets its own.
        yield syllable, [before, text] if before and syllable.ruby else [before + text]


def _is_wide(syllable: Syllable) -> bool:
    return cell_width((syllable.shown or syllable.ruby)[-1:]) > 1


def _break_time(line: Line, following: Line | None) -> Time | None:
    """A break at the end of a long last note tells the player when to finish its wipe."""
    last = line.syllables[-1]
    if not last.notes or last.end - last.time < LONG_NOTE:
        return None
    return min(last.end, following.time) if following else last.end


def karaoke(lines: list[Line], header: str, song_charset: Charset, clock: Clock) -> list[Event]:
    """`header` is the lyrics header but for its character set. A change of set repeats it."""
    stream, singer = _Stream(song_charset, clock), ""
    stream.events += smf.heading([smf.meta(smf.CUE, f"{header}:{song_charset.symbol}".encode())])
    sets = line_charsets(lines, song_charset)
    for line, following, charset in zip(lines, [*lines[1:], None], sets, strict=True):
        if charset is not stream.charset:
            stream.charset = charset
            stream.add(line.time, f"{header}:{charset.symbol}".encode(), smf.CUE)
        # A line with no singer still needs a cue after one that is not sung, or it gets no wipe.
        wanted = line.singer or ("solo" if singer else "")
        if wanted != singer:
            singer = wanted
            stream.add(line.time, CUES[singer].encode(), smf.CUE)
        break_time = _break_time(line, following)
        for syllable, texts in _pieces(line, charset, KARAOKE_ESCAPES, readings=True):
            if syllable is line.syllables[0]:
                texts[0] = _line_opening(line) + texts[0]
            if syllable is not line.syllables[-1]:
                texts[-1] += _gap_after(syllable, charset)
            elif following and break_time is None:
                texts[-1] += "/"
            for text in texts:
                stream.sing(syllable, text)
        if break_time is not None:
            stream.add(break_time, b"/")
    return stream.events


def _line_opening(line: Line) -> str:
    page = "<" if line.page else ""
    indent = ">" if line.indent else ""
    return page + indent


def _gap_after(syllable: Syllable, charset: Charset) -> str:
    gap = ""
    if syllable.space:
        gap = "^" if _is_wide(syllable) and charset.symbol == "JP" else " "
    if syllable.soft_break:
        gap += "%"
    return gap


def _credit_tags(charset: Charset) -> list[bytes]:
    credits = {tag: charset.credit(role, PLAIN_ESCAPES) for role, tag in TAGS.items()}
    tags = [b"{#%s=%s}" % (tag.encode(), text) for tag, text in credits.items() if text]
    return [*tags, b"{#}"] if tags else []


def _code_set_tag(charset: Charset, line: Line) -> bytes:
    if charset.symbol not in CODE_SET_TAGS:
        message = f"XF's plain dialect has no tag for the character set {charset.symbol}"
        raise Fault(line.at, message, "use dialect karaoke")
    return CODE_SET_TAGS[charset.symbol]


def _opening_tags(stream: _Stream, first: Line, set_changes: bool) -> None:
    """Latin-1 goes without saying, unless another set follows."""
    tag = _code_set_tag(stream.charset, first)
    if stream.charset.symbol != "L1" or set_changes:
        stream.add(0, tag)
    for credit in _credit_tags(stream.charset):
        stream.add(0, credit)


def plain(lines: list[Line], song_charset: Charset, clock: Clock) -> list[Event]:
    stream = _Stream(song_charset, clock)
    _warn_of_losses(lines, song_charset, ruby=False)
    # A player that does not know XF would show its tags and its tab as words.
    knows_tags = song_charset.build.target.xf_messages
    indent = "\\t" if knows_tags else INDENT
    sets = line_charsets(lines, song_charset) if knows_tags else [song_charset] * len(lines)
    if knows_tags:
        _opening_tags(stream, lines[0], any(each is not song_charset for each in sets))
    elif song_charset.symbol == "JP":
        stream.add(0, CODE_SET_TAGS["JP"], smf.TEXT)
    for line, following, charset in zip(lines, [*lines[1:], None], sets, strict=True):
        if charset is not stream.charset:
            stream.charset = charset
            stream.add(line.time, _code_set_tag(charset, line))
        last = line.syllables[-1]
        for syllable, texts in _pieces(line, charset, PLAIN_ESCAPES, readings=False):
            if line.indent and syllable is line.syllables[0]:
                texts[0] = indent + texts[0]
            ends_word = not _is_wide(last) if syllable is last else syllable.space
            if ends_word:
                texts[-1] += " "
            for text in texts:
                stream.sing(syllable, text)
        end = max(last.time, min(last.end, following.time) if following else last.end)
        stream.add(end, b"\r")
        if following and following.page:
            stream.add(end, b"\n")
    return stream.events


def soft_karaoke(lines: list[Line], charset: Charset, clock: Clock) -> list[Event]:
    stream = _Stream(charset, clock, smf.TEXT)
    _warn_of_losses(lines, charset, ruby=True)
    stream.add(0, b"@L" + LANGUAGES.get(charset.symbol, "ENGL").encode())
    maker = charset.credit("performer") or charset.credit("composer")
    stream.add(0, b"@T" + charset.credit("title"))
    if maker:
        stream.add(0, b"@T" + maker)
    for line in lines:
        lead = "\\" if line.page else "/"
        if line.indent:
            lead += INDENT
        for syllable in line.syllables:
            if text := syllable.shown:
                # The format has no escape: a space keeps these from being read as commands.
                guard = " " if text[0] in "/\\@" and not lead.endswith(" ") else ""
                stream.sing(syllable, lead + guard + text)
                lead = ""
            if syllable.space:
                lead = " "
    return stream.events


def _warn_of_losses(lines: list[Line], charset: Charset, ruby: bool) -> None:
    build = charset.build
    where = " in the plain dialect" if build.target.xf_messages else ""
    for line in lines:
        if line.singer:
            hint = "the words are kept" if line.singer in UNSUNG else ""
            build.lost(line.at, f"singer cues{where}", hint)
        for syllable in line.syllables:
            if syllable.soft_break:
                build.lost(syllable.at, f"soft breaks{where}")
            if ruby and syllable.ruby:
                build.lost(syllable.at, "ruby")
