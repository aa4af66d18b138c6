"""What SMAF/Phrase adds to the events of Handy Phone Standard, or means otherwise."""

from __future__ import annotations

from smafc.formats.smaf.handy_events import SHORT_FORMS
from smafc.score import parts

CONTENTS = b"\x00\xf0"  # class and type
VERSION, TICK_MS = 1, 20
SHORTEST_MS = 2 * TICK_MS
CHANNELS = VOICES = 4

VOICE = 0x0
CONTROLS = {parts.BEND: 0x4, parts.PAN: 0xA, parts.VOLUME: 0xB}
# A short form's two bits, and the values of its codes 1 to 14. Modulation has no other form.
SHORT_CONTROLS: dict[int, tuple[int, list[int]]] = {
    parts.VOLUME: SHORT_FORMS[parts.EXPRESSION],
    parts.MODULATION: SHORT_FORMS[parts.MODULATION],
}
GAME_EVENT = 0x10  # after FF, plus its number

# The starts of exclusive messages.
MA2_VOICE, MA3_VOICE = b"\x43\x03", b"\x43\x04\x01"
BEND_RANGE, RAW_PITCH = b"\x43\x04\x02", b"\x43\x03\x90"
USUAL_BEND_RANGE, WIDEST_BEND_RANGE = 2, 24
LOW_REGISTER, HIGH_REGISTER = 0xB0, 0xC0  # plus the channel
KEY_ON = 0x20  # in the high register
