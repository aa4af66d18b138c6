"""SMAF/Phrase files put together byte by byte, with nothing of the compiler's."""

from binascii import crc_hqx

CNTI = bytes.fromhex("00 F0 01 F8 00")


def chunk(name, body):
    return name + len(body).to_bytes(4, "big") + body


def devo(program):
    return chunk(b"DEVO", bytes([program]))


def exvo(data):
    return chunk(b"EXVO", bytes([0xFF, 0xF0, len(data) + 1, *data, 0xF7]))


def mmmg(sequence, voices=b"", head=b"\x01\x14"):
    return chunk(b"MMMG", head + chunk(b"VOIC", voices) + chunk(b"SEQU", sequence))


def smaf(chunks, cnti=CNTI):
    data = chunk(b"MMMD", chunk(b"CNTI", cnti) + chunks + bytes(2))[:-2]
    return data + (crc_hqx(data, 0xFFFF) ^ 0xFFFF).to_bytes(2, "big")


def phrase(sequence, voices=None):
    """`sequence` is in hex. It has a piano unless there are `voices`."""
    return smaf(mmmg(bytes.fromhex(sequence), devo(0) if voices is None else voices))


def raw(register, value):
    return f" FF F0 06 43 03 90 {register:02X} {value:02X} F7 "


def _ticks(count):
    return bytes([count]) if count < 128 else bytes([0x80 | count - 128 >> 7, count & 0x7F])


def _voice(random):
    algorithm = random.randrange(8)
    operators = 2 if algorithm < 2 else 4
    ma2 = b"\x43\x03" + random.randbytes(3) + bytes([random.randrange(32) << 3 | algorithm, 1])
    ma3 = b"\x43\x04\x01" + bytes([1, random.randrange(8) << 5 | algorithm])
    return random.choice(
        [
            devo(random.randrange(128)),
            exvo(ma2 + random.randbytes(5 * operators)),
            exvo(ma3 + random.randbytes(7 * operators)),
            exvo(b"\x43\x09\x00"),
        ]
    )


def _event(random, channel):
    c = channel << 6
    gate = random.choice([0, 1, 1, 2, 3, 5, 6, 12, 25, 140])
    note = bytes([c | random.randrange(1, 64)]) + _ticks(gate)
    low = bytes.fromhex(raw(0xB0 + channel, random.choice([0, 0x44, random.randrange(256)])))
    high = bytes.fromhex(raw(0xC0 + channel, random.choice([0x31, 0x11, random.randrange(64)])))
    return random.choice(
        [
            *[note] * 8,
            *[low, high, low + b"\0" + high] * 2,
            bytes([0, c | 0x30, random.randrange(5)]),
            bytes([0, c | 0x32, random.choice([0, 1, 4, 5, 0x80, 0x81, 0x84, 0x90])]),
            bytes([0, c | random.choice([0x34, 0x3A, 0x3B]), random.randrange(128)]),
            bytes([0, c | random.choice([0x31, 0x33, 0x37]), random.randrange(128)]),
            bytes([0, c | random.randrange(1, 0x30)]),
            bytes([0xFF, random.choice([0, 0x10, 0x13, 0x1F])]),
            bytes([0xFF, 0xF0, 6, 0x43, 4, 2, channel, random.randrange(28), 0xF7]),
        ]
    )


def _crowded_event(random):
    """Notes, and raw pitch that turns the key on and off."""
    note = f"{random.choice([0x21, 0x29]):02X} {random.choice([1, 2, 30]):02X}"
    return random.choice(
        [note, note, raw(0xB0, random.choice([0, 0x44])), raw(0xC0, 0x32), raw(0xC0, 0x12)]
    )


def crowded_phrase(random):
    """One channel, with many events in a tick."""
    waits = random.choices(["00", "01", "07"], [4, 2, 1], k=300)
    return phrase("".join(f"{wait} {_crowded_event(random)} " for wait in waits) + "05 FF 00")


def random_phrase(random):
    channels = random.sample(range(4), random.randint(1, 4))
    sequence = b"".join(
        _ticks(random.choice([0, 0, 0, 1, 1, 2, 3, 6, 12, 25]))
        + _event(random, random.choice(channels))
        for _ in range(random.choice([1, 5, 20, 60]))
    )
    sequence += _ticks(random.choice([2, 3, 30, 200])) + b"\xff\x00"
    voices = b"".join(_voice(random) for _ in range(random.randrange(7)))
    others = random.choice([b"", chunk(b"MORE", b"?"), mmmg(bytes.fromhex("00 29 19 19 FF 00"))])
    return smaf(mmmg(sequence, voices) + others)
