"""Building songs, and reading the results with code that shares nothing with the compiler."""

import io
import json
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import mido
import pytest

import smafc

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLES = sorted((ROOT / "examples").glob("*.song"))
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the reference material in ../shared is absent"
)

Played = namedtuple("Played", "start length key velocity channel")
TICK_MS = {0: 1, 1: 2, 2: 4, 3: 5, 0x10: 10, 0x11: 20, 0x12: 40, 0x13: 50}
hexa = bytes.fromhex


def build(text, target="ma3", **options):
    return smafc.compile_text(text, target, **options).data


def errors(text, target="ma3"):
    result = smafc.compile_text(text, target)
    assert not result.ok
    return [d for d in result.diagnostics if d.severity == "error"]


def error(text, target="ma3"):
    (found,) = errors(text, target)
    return found


def warnings(text, target="ma3"):
    result = smafc.compile_text(text, target)
    assert result.ok, result.diagnostics
    return list(result.diagnostics)


def warning(text, target="ma3"):
    (found,) = warnings(text, target)
    return found


def run(*arguments, **options):
    command = [sys.executable, "-m", "smafc", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def refcheck(*arguments):
    command = [sys.executable, "-B", "-E", str(SHARED / "refcheck"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def reference(data):
    Path("reference.bin").write_bytes(data)
    return json.loads(refcheck("json", "reference.bin").stdout)


# MIDI, through mido


def midi(data):
    return mido.MidiFile(file=io.BytesIO(data))


def timed(data):
    """Each message, and its time in milliseconds."""
    now = 0
    for message in midi(data):
        now += message.time * 1000
        yield round(now, 3), message


def midi_notes(data):
    held, found = {}, []
    for now, message in timed(data):
        if message.type == "note_on" and message.velocity:
            assert (message.channel, message.note) not in held
            held[message.channel, message.note] = now, message.velocity
        elif message.type in ("note_on", "note_off"):
            start, velocity = held.pop((message.channel, message.note))
            found.append(
                Played(start, round(now - start, 3), message.note, velocity, message.channel)
            )
    assert not held
    return sorted(found, key=lambda note: (note.start, note.key, note.channel))


def notes(text):
    """Start, length and key, to the nearest millisecond."""
    return [(round(n.start), round(n.length), n.key) for n in midi_notes(build(text, "xf"))]


def messages(text, kind, target="xf"):
    return [(round(now), m) for now, m in timed(build(text, target)) if m.type == kind]


def texts(text, kind="lyrics", target="xf", codec="latin-1"):
    return [
        (now, m.text.encode("latin-1").decode(codec)) for now, m in messages(text, kind, target)
    ]


# SMAF, by the specification


def chunks(data):
    found = {}
    while data:
        size = int.from_bytes(data[4:8], "big")
        assert data[:4] not in found and len(data) >= 8 + size
        found[data[:4]], data = data[8 : 8 + size], data[8 + size :]
    return found


def top(data):
    assert data[:4] == b"MMMD" and int.from_bytes(data[4:8], "big") == len(data) - 8
    return chunks(data[8:-2])


def track(data, name=None):
    """The header and the chunks of a score or audio track; by default the first."""
    found = top(data)
    name = name or next(name for name in found if name[1:3] == b"TR")
    size = 20 if found[name][0] else 6
    return found[name][:size], chunks(found[name][size:])


def inflate(data):
    bits = iter("".join(f"{byte:08b}" for byte in data[4:]))

    def tree():
        return (
            (tree(), tree()) if next(bits) == "1" else int("".join(next(bits) for _ in range(8)), 2)
        )

    def symbol(node):
        return node if isinstance(node, int) else symbol(node[int(next(bits))])

    root = tree()
    assert isinstance(root, tuple)
    return bytes([symbol(root) for _ in range(int.from_bytes(data[:4], "big"))])


def read_variable(stream):
    value = 0
    while (byte := stream.read(1)[0]) & 0x80:
        value = (value | byte & 0x7F) << 7
    return value | byte


def read_short(stream):
    first = stream.read(1)[0]
    return first if first < 0x80 else 128 + ((first & 0x7F) << 7 | stream.read(1)[0])


def sequence(data, name=None):
    """A track's plain bytes, with any sub-sequences written out."""
    header, found = track(data, name)
    body = found.get(b"Mtsq") or found[b"Atsq"]
    body = inflate(body) if header[0] == 1 else body
    if not header[1]:
        return body
    seek, spans = found[b"MspI"], {}
    while seek[:2] != b"SL":
        if seek[:1] == b"P":
            spans[seek[1]] = body[
                int.from_bytes(seek[3:7], "big") : int.from_bytes(seek[7:11], "big")
            ]
        seek = seek[12 if seek[:1] == b"P" else 5 :]
    return b"".join(spans[letter] for letter in seek[3:-1]) + body[-4:]


def mobile(data):
    """The notes, the other events as (ms, bytes), and the length."""
    header, _ = track(data)
    stream, now, velocities, played, others = io.BytesIO(sequence(data)), 0, [64] * 16, [], []
    while True:
        now += read_variable(stream) * TICK_MS[header[2]]
        status = stream.read(1)[0]
        kind, channel = status >> 4, status & 15
        if kind in (8, 9):
            key = stream.read(1)[0]
            velocities[channel] = stream.read(1)[0] if kind == 9 else velocities[channel]
            played.append(
                Played(
                    now,
                    read_variable(stream) * TICK_MS[header[3]],
                    key,
                    velocities[channel],
                    channel,
                )
            )
        elif status == 0xFF:
            if stream.read(1) == b"\x2f":
                assert stream.read() == b"\0"
                return (
                    sorted(played, key=lambda note: (note.start, note.key, note.channel)),
                    others,
                    now,
                )
        else:
            body = stream.read(read_variable(stream) if status == 0xF0 else 1 if kind == 0xC else 2)
            others.append((now, bytes([status]) + body))
            velocities[channel] = 64 if (kind, body[0]) == (0xB, 121) else velocities[channel]


def handy(data):
    """The notes (their velocity is the channel's expression), the other events, and the length."""
    played, others, length = [], [], 0
    for name in (name for name in top(data) if name[:3] == b"MTR"):
        base, body = TICK_MS[track(data, name)[0][2]], sequence(data, name)
        stream, now, shifts, levels = io.BytesIO(body), 0, [0] * 4, [127] * 4
        while body[stream.tell() :][:4] != bytes(4):
            now += read_short(stream) * base
            first = stream.read(1)[0]
            if first == 0xFF:
                if stream.read(1) == b"\xf0":
                    others.append((now, b"\xff\xf0" + stream.read(stream.read(1)[0])))
            elif first:
                slot = first >> 6
                key = 36 + 12 * ((first >> 4 & 3) + shifts[slot]) + (first & 15)
                played.append(
                    Played(
                        now, read_short(stream) * base, key, levels[slot], 4 * name[3] - 4 + slot
                    )
                )
            else:
                second = stream.read(1)[0]
                value = stream.read(second & 0x30 == 0x30)
                others.append((now, bytes([0, second]) + value))
                if second & 0x3F == 0x32:
                    shifts[second >> 6] = 0x80 - value[0] if value[0] > 0x80 else value[0]
                elif second & 0x3F == 0x3B or not second & 0x30:
                    levels[second >> 6] = (
                        value[0] if value else [0, *range(31, 128, 8)][(second & 15) - 1]
                    )
        assert stream.read() == bytes(4)
        length = max(length, now)
    return sorted(played, key=lambda note: (note.start, note.key, note.channel)), others, length


Shown = namedtuple("Shown", "start life kind place blocks plane")


def graphics(data):
    """The header, the chunks, and the display objects. `blocks` maps a sub-block's type to its body."""
    body = top(data)[b"GTR\0"]
    header, found = body[: 6 + body[5]], chunks(body[6 + body[5] :])
    base, shown = TICK_MS.get(header[4]) or 60 + 10 * (header[4] - 0x14), []
    for name, events in found.items():
        stream, now = io.BytesIO(events), 0
        while name[:3] == b"Gsq" and events[stream.tell() :][:4] != bytes(4):
            now += read_short(stream) * base
            if events[stream.tell() :][:4] == bytes(4):
                break
            kind = stream.read(1)[0]
            event = stream.read(read_short(stream)) if kind >= 0x20 else b""
            if kind >= 0x40:
                shown.append(_shown(event, now, base, kind, name[3] >> 4))
        assert name[:3] != b"Gsq" or stream.read() == bytes(4)
    return header, found, shown


def _shown(event, now, base, kind, plane):
    stream = io.BytesIO(event)
    life, start = read_short(stream) * base, stream.tell()
    stream.read(event[start] >= 0xF0)
    for _ in "xy":
        stream.read(1 + (event[stream.tell()] >> 4 == 0xE))
    place, blocks = event[start : stream.tell()], {}
    while block := stream.read(1):
        blocks[block[0]] = stream.read(read_short(stream))
    return Shown(now, life, kind, place, blocks, plane)
