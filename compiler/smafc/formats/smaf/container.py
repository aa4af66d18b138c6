"""The MMMD chunk that holds a whole file, and its checksum."""

from __future__ import annotations

from binascii import crc_hqx

from smafc.media.binary import chunk


def crc(data: bytes) -> bytes:
    return (crc_hqx(data, 0xFFFF) ^ 0xFFFF).to_bytes(2, "big")


def container(chunks: bytes) -> bytes:
    data = chunk(b"MMMD", chunks + bytes(2))[:-2]
    return data + crc(data)
