"""The numbers and names of XF's messages."""

from __future__ import annotations

from smafc.score.time import WHOLE

XF = b"\x43\x7b"
INFORMATION, STYLE, LYRICS, KARAOKE = 0x01, 0x02, 0x08, 0x10  # status bits
SONG_FIELDS = ["date", "country", "genre", "beat", "melody_instrument", "vocal"]
CHORD, REHEARSAL, PHRASE, MAX_PHRASE, FINGERING = 0x01, 0x02, 0x03, 0x04, 0x05
GUIDE, FRETBOARD, VOICING = 0x0C, 0x10, 0x12
ALL_CHANNELS, LEFT_HAND = 0x20, 0x40  # flags beside a channel's number
CHANNELS = 32  # Five bits name a channel.
NOTHING = 0x7F
VERSION, SONG_NUMBER = 0x00, 0x7F


CUES = {
    "male": "&m",
    "female": "&f",
    "chorus": "&c",
    "solo": "&s",
    "mixed": "&p",
    "spoken": "&w",
    "message": "&x",
}


CODE_SET_TAGS = {"L1": b"{@LATIN}", "JP": b"{@JP}"}  # The plain dialect has no others.
TAGS = {"title": "Title", "composer": "Composer", "lyricist": "Lyrics", "performer": "Artist"}
INDENT = "  "  # in place of the tab, for players that do not know XF
LONG_NOTE = WHOLE // 2  # A line's last syllable of this length has the break at its end.
