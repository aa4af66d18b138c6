"""Reads PCM voices by the chip's layout, with no code of the compiler's but its ADPCM decoder."""

import io
from typing import NamedTuple

import numpy as np

from recordings import decoded
from support import read_variable, track


class Defined(NamedTuple):
    """A voice's 16 bytes, the filter before them, and its wave if the file has it."""

    body: bytes
    filter: bytes
    wave: bytes | None

    def number(self, offset):
        return int.from_bytes(self.body[offset : offset + 2])

    @property
    def rate(self):
        return self.number(0)

    @property
    def loop(self):
        return self.number(11)

    @property
    def end(self):
        return self.number(13)

    @property
    def levels(self):
        if self.body[3] & 3 == 3:
            return np.frombuffer(self.wave, np.int8) / 128
        return decoded(self.wave)


def setup_messages(data):
    setup = track(data)[1].get(b"Mtsu", b"")
    stream = io.BytesIO(setup)
    while stream.read(1):
        yield stream.read(read_variable(stream))[:-1]


def unpacked(message, start):
    data = message[start:]
    if message[2] == 7:
        return data
    return bytes(b | (data[i - i % 8] << i % 8) & 0x80 for i, b in enumerate(data) if i % 8)


def pcm_voices(data):
    """By their bank, program and key, in hex. The first definition wins."""
    messages = list(setup_messages(data))[::-1]
    waves = {m[5]: unpacked(m, 7) for m in messages if m[4] == 3}
    bodies = {m[5:9].hex(" "): unpacked(m, 10) for m in messages if m[4] == 1 and m[9] & 1}
    return {at: Defined(b[-16:], b[:-16], waves.get(b[-1])) for at, b in bodies.items()}
