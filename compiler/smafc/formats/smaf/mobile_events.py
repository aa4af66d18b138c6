"""The numbers of Mobile Standard tracks, and of Yamaha's exclusive messages in them."""

from __future__ import annotations

COMPRESSED, PLAIN = 1, 2
# Status bytes, to which the channel is added. NOTE_AGAIN has the channel's last velocity.
NOTE_AGAIN, NOTE, CONTROL, PROGRAM, BEND = 0x80, 0x90, 0xB0, 0xC0, 0xE0
MASTER_VOLUME, RESERVE_STREAMS, RESET = 0x00, 0x07, 0x7F
CHIP_VOLUME = 45  # what the master volume is until a file sets it
DEFINE_VOICE, DEFINE_WAVE, DEFINE_WAVEFORM = 0x01, 0x03, 0x0C
FM, PCM, FILTERED = 0x00, 0x01, 0x02  # A voice's kind may add FILTERED to FM or PCM.
PACKING_CHIP = 0x06  # MA-3 takes 7-bit data.
BANKS = 10  # of a song's own instruments
KITS = 10  # of its own drums
# SMAF leaves it to the player which note starts a stream. Phones' keys reach wave 32, and smafc
# goes on to key 127. For the waves beyond, a controller before the note adds to its number.
LAST_PHONE_STREAM, LAST_KEYED_STREAM = 32, 49
HIGH_STREAM, HIGH_STREAM_STEP = 119, 17  # the controller, which MIDI leaves undefined; its value
HIGH_PREFIX = (HIGH_STREAM, HIGH_STREAM_STEP)


def yamaha_command(data: bytes) -> int | None:
    """Which of Yamaha's own messages this is."""
    match list(data[:5]):
        case [0x43, 0x79, _, 0x7F, command]:
            return command
    return None


def stream_key(number: int) -> int:
    if number > LAST_KEYED_STREAM:
        number -= HIGH_STREAM_STEP
    return number - 1 if number <= 13 else number + 78


def stream_number(key: int) -> int:
    return key + 1 if key < 13 else key - 78
