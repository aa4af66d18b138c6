"""FM voices as the chips store them, and the standard library's bank."""

from __future__ import annotations

from functools import cache
from typing import Any

from smafc.lower.build import Build
from smafc.score.sounds import Operator, Voice
from smafc.source.library import table

# Each field and its width in bits, high bits first. An empty name is unused bits.
Layout = list[tuple[str, int]]
MOBILE_VOICE: Layout = [
    ("pitch", 8),
    ("pan", 5),
    ("", 1),
    ("octave", 2),
    ("lfo", 2),
    ("pan_on", 1),
    ("", 2),
    ("algorithm", 3),
]
ENVELOPE: Layout = [
    ("release", 4),
    ("decay", 4),
    ("attack", 4),
    ("sustain_level", 4),
    ("level", 6),
    ("key_scale_level", 2),
]
MOBILE_OPERATOR: Layout = [
    ("sustain_rate", 4), ("ignore_release", 1), ("", 1), ("pedal", 1), ("key_scale_rate", 1),
    *ENVELOPE,
    ("", 1), ("tremolo", 2), ("tremolo_on", 1), ("", 1), ("vibrato", 2), ("vibrato_on", 1),
    ("multiple", 4), ("", 1), ("detune", 3), ("wave", 5), ("feedback", 3),
]  # fmt: skip
HANDY_VOICE: Layout = [("lfo", 2), ("feedback", 3), ("algorithm", 3), ("", 6), ("octave", 2)]
HANDY_OPERATOR: Layout = [
    ("multiple", 4), ("vibrato_on", 1), ("holds", 1), ("pedal", 1), ("key_scale_rate", 1),
    *ENVELOPE,
    ("vibrato", 2), ("tremolo", 2), ("tremolo_on", 1), ("wave", 3),
]  # fmt: skip
MA1_OPERATOR: Layout = [
    ("multiple", 3), ("vibrato_on", 1), ("holds", 1), ("pedal", 1),
    *ENVELOPE[:-1],
    ("wave", 1), ("feedback", 3),
]  # fmt: skip
CENTER = 15
SIDE_STICK = 37  # Its voice serves for any drum key that has none.
MEMORY = {2: 16, 4: 30}  # bytes, by the number of operators


def _byte_count(layout: Layout) -> int:
    return sum(width for _, width in layout) // 8


def pack(layout: Layout, values: dict[str, int]) -> bytes:
    bits = 0
    for name, width in layout:
        bits <<= width
        if name:
            bits |= values[name]
    return bits.to_bytes(_byte_count(layout), "big")


def unpack(layout: Layout, data: bytes) -> dict[str, int]:
    bits, values = int.from_bytes(data, "big"), {}
    for name, width in reversed(layout):
        bits, values[name] = divmod(bits, 1 << width)
    return values


def read_operator(values: dict[str, int]) -> Operator:
    """The chip has a switch and a depth from 0, where a voice has one number, and 0 is off."""
    for name in ("vibrato", "tremolo"):
        if values.get(f"{name}_on"):
            values[name] = values.get(name, 0) + 1
        else:
            values[name] = 0
    if not values.get("holds", True):
        values["sustain_rate"] = values["release"]
    known: dict[str, Any] = {name: values[name] for name in Operator._fields if name in values}
    return Operator(**known)


def _read(name: str, head: dict[str, int], layout: Layout, data: bytes) -> Voice | None:
    """None if the operators are not as many as the algorithm takes."""
    size = _byte_count(layout)
    count = 2 if head["algorithm"] < 2 else 4
    if len(data) != size * count:
        return None
    operators = []
    for start in range(0, len(data), size):
        values = unpack(layout, data[start : start + size])
        if start == 0:
            values.setdefault("feedback", head.get("feedback", 0))
        elif layout is MA1_OPERATOR:
            values["feedback"] = 0
        operators.append(read_operator(values))
    pan = head["pan"] if head.get("pan_on") else None
    return Voice(
        name, tuple(operators), head["algorithm"], 1 - head["octave"], head.get("lfo", 0), pan
    )


def read_mobile(name: str, body: bytes) -> Voice | None:
    return _read(name, unpack(MOBILE_VOICE, body[:3]), MOBILE_OPERATOR, body[3:])


def read_handy(name: str, body: bytes) -> Voice | None:
    return _read(name, unpack(HANDY_VOICE, body[:2]), HANDY_OPERATOR, body[2:])


def read_ma1(name: str, body: bytes) -> Voice | None:
    return _read(name, {"algorithm": 0, "octave": body[0] & 3}, MA1_OPERATOR, body[1:9])


def eight_bit(packed: bytes) -> bytes:
    """The reverse of `seven_bit`."""
    data = bytearray()
    for start in range(0, len(packed), 8):
        high_bits, *group = packed[start : start + 8]
        for i, byte in enumerate(group):
            high_bit = high_bits >> (6 - i) & 1
            data.append(high_bit << 7 | byte & 0x7F)
    return bytes(data)


def operator_values(operator: Operator) -> dict[str, int]:
    values: dict[str, int] = operator._asdict()
    for name in ("vibrato", "tremolo"):
        values |= {name: max(values[name] - 1, 0), f"{name}_on": values[name] > 0}
    return values


def _voice_values(voice: Voice) -> dict[str, int]:
    return {"octave": 1 - voice.octave, "lfo": voice.lfo, "algorithm": voice.algorithm}


def mobile_body(voice: Voice, pitch: int) -> bytes:
    pan = {"pan": CENTER if voice.pan is None else voice.pan, "pan_on": voice.pan is not None}
    head = pack(MOBILE_VOICE, _voice_values(voice) | pan | {"pitch": pitch})
    return head + b"".join(pack(MOBILE_OPERATOR, operator_values(op)) for op in voice.operators)


def seven_bit(data: bytes) -> bytes:
    """Each seven bytes follow one that holds their high bits."""
    packed = bytearray()
    for start in range(0, len(data), 7):
        group = data[start : start + 7]
        packed.append(sum((byte >> 7) << (6 - i) for i, byte in enumerate(group)))
        packed += bytes(byte & 0x7F for byte in group)
    return bytes(packed)


def handy_body(voice: Voice, build: Build) -> bytes:
    if voice.filter and voice.at:
        build.lost(voice.at, "a voice's filter", "target ma5 can")
    body = pack(HANDY_VOICE, _voice_values(voice) | {"feedback": voice.operators[0].feedback})
    for i, op in enumerate(voice.operators):
        lacking = {
            "waves above 7": op.wave > 7,
            "detune": op.detune,
            "ignore_release": op.ignore_release,
            "a pan": voice.pan is not None,
            "feedback on any operator but the first": i > 0 and op.feedback,
            "a release that differs from the sustain_rate": op.sustain_rate not in (0, op.release),
        }
        for what, is_lacking in lacking.items():
            if is_lacking and voice.at:
                build.lost(voice.at, f"{what} in an FM voice")
        # The chip has one rate for fading while the key is held and after it is let go.
        own = {
            "holds": not op.sustain_rate,
            "release": op.sustain_rate or op.release,
            "wave": op.wave % 8,
        }
        body += pack(HANDY_OPERATOR, operator_values(op) | own)
    return body


@cache
def library() -> tuple[dict[int, Voice], dict[int, Voice]]:
    """The bank's voice for each General MIDI program, and for each drum key."""
    programs: dict[int, Voice] = {}
    drums: dict[int, Voice] = {}
    for name, entry in table("voices").items():
        operators = tuple(Operator(**operator) for operator in entry["operators"])
        voice = Voice(
            name, operators, entry.get("algorithm", 0), entry.get("octave", 0), entry.get("lfo", 0)
        )
        programs |= {number - 1: voice for number in entry.get("programs", [])}
        drums |= dict.fromkeys(entry.get("keys", []), voice)
    return programs, dict.fromkeys(range(128), drums[SIDE_STICK]) | drums
