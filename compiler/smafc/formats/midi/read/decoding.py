"""The bytes of a MIDI file's text events to text."""

from __future__ import annotations

from smafc.formats.midi import smf
from smafc.formats.midi.read.messages import Message
from smafc.formats.reading import ReaderState
from smafc.media import charsets
from smafc.source.encodings import guess_codec


class Decoder:
    """The encoding of one file's text events."""

    def __init__(self, texts: list[Message], state: ReaderState) -> None:
        self.state = state
        headers = [m.data for m in texts if m.kind == smf.CUE and m.data.startswith(b"$Lyrc:")]
        self.symbol = headers[-1].split(b":")[-1].decode("latin-1") if headers else ""
        if any(m.data.lower() == b"{@jp}" for m in texts):
            self.symbol = "JP"
        self.guess = guess_codec(b" ".join(m.data for m in texts if not m.data.startswith(b"XFln")))

    def decode(self, data: bytes, sung: bool = False) -> str:
        codec = charsets.CODECS.get(self.symbol, self.guess)
        if self.state.encoding:
            return data.rstrip(b"\0").decode(self.state.encoding, "replace")
        trusted = sung or self.symbol != "L1"
        text = data.rstrip(b"\0").decode(codec if trusted else self.guess, "replace")
        if "\ufffd" in text:
            self.state.report.warning(
                self.state.at, f"some text is not valid {codec}, and is shown as \ufffd"
            )
        return text
