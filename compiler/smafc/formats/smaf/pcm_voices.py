"""PCM voices as the chips store them."""

from __future__ import annotations

from smafc.formats.smaf import voices
from smafc.formats.smaf.setup_messages import ROM
from smafc.formats.smaf.voices import ENVELOPE, Layout
from smafc.score.sounds import Pcm, Unheard, Voice

PCM_VOICE: Layout = [
    ("rate", 16),
    ("pan", 5), ("", 2), ("pan_on", 1),
    ("lfo", 2), ("", 4), ("mode", 2),
    ("sustain_rate", 4), ("ignore_release", 1), ("", 1), ("pedal", 1), ("", 1),
    *ENVELOPE[:-1], ("", 2),
    ("", 1), ("tremolo", 2), ("tremolo_on", 1), ("", 1), ("vibrato", 2), ("vibrato_on", 1),
    ("", 16),  # The phone puts the wave's address here.
    ("loop", 16), ("end", 16),
    ("wave_number", 8),
]  # fmt: skip
BODY_BYTES = 16
WITH_RESERVED_BITS = slice(2, 9)
MODES = {"adpcm": 0, "offset8": 2, "pcm8": 3}
CODINGS = {mode: coding for coding, mode in MODES.items()}
SAMPLES_A_BYTE = {"adpcm": 2, "offset8": 1, "pcm8": 1}


def pcm_body(voice: Voice, rate: int, loop: int, end: int, wave_number: int) -> bytes:
    assert voice.pcm
    (envelope,), unheard = voice.operators, voice.unheard
    values = voices.operator_values(envelope) | {
        "rate": rate,
        "pan": unheard.pan if voice.pan is None else voice.pan,
        "pan_on": voice.pan is not None,
        "lfo": voice.lfo,
        "mode": MODES[voice.pcm.coding],
        "vibrato": max((envelope.vibrato or unheard.vibrato) - 1, 0),
        "tremolo": max((envelope.tremolo or unheard.tremolo) - 1, 0),
        "loop": loop,
        "end": end,
        "wave_number": wave_number,
    }
    body = bytearray(voices.pack(PCM_VOICE, values))
    for index, bits in enumerate(unheard.reserved, WITH_RESERVED_BITS.start):
        body[index] |= bits
    return bytes(body)


def read_pcm(name: str, body: bytes) -> Voice | None:
    """The voice without its recording. None if the layout is not the known one."""
    values = voices.unpack(PCM_VOICE, body)
    if len(body) != BODY_BYTES or values["mode"] not in CODINGS or values["loop"] > values["end"]:
        return None
    pcm = Pcm(
        rom=values["wave_number"] - ROM if values["wave_number"] >= ROM else None,
        coding=CODINGS[values["mode"]],
        play_rate=values["rate"],
        loop=values["loop"],
        end=values["end"],
    )
    known = voices.pack(PCM_VOICE, values)
    reserved = bytes(a ^ b for a, b in zip(body, known, strict=True))[WITH_RESERVED_BITS]
    stored = {
        "pan": values["pan"],
        "vibrato": values["vibrato"] + 1,
        "tremolo": values["tremolo"] + 1,
    }
    unused = {field: value for field, value in stored.items() if not values[f"{field}_on"]}
    return Voice(
        name,
        (voices.read_operator(values),),
        lfo=values["lfo"],
        pan=values["pan"] if values["pan_on"] else None,
        pcm=pcm,
        unheard=Unheard(reserved=reserved if any(reserved) else b"", **unused),
    )
