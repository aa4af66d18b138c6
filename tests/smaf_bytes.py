"""SMAF files assembled by hand from the specification, and taken through text."""

from binascii import crc_hqx
from pathlib import Path

import smafc
from foreign_files import chunk, imported
from support import hexa

HANDY_END, MOBILE_END = "00000000", "FF2F00"
WAVE = bytes(range(200)) * 2  # As ADPCM at 8 kHz it lasts 100 ms, which is 0x19 ticks of 4 ms.
A4 = "00 90 45 64 7D  7D" + MOBILE_END  # for 500 ms
HANDY_A4 = "00 29 7D  7D FF00" + HANDY_END


def smaf(contents, *tracks):
    body = chunk(b"CNTI", hexa(contents + "01 F8 00")) + b"".join(tracks)
    data = chunk(b"MMMD", body + bytes(2))[:-2]
    return data + (crc_hqx(data, 0xFFFF) ^ 0xFFFF).to_bytes(2)


def mobile_track(events=A4, before=b"", after=b"", number=5, kind=0):
    header = bytes([2, kind, 2, 2]) + bytes(16)
    body = header + before + chunk(b"Mtsq", hexa(events)) + after
    return chunk(b"MTR" + bytes([number]), body)


def handy_track(number, events=HANDY_A4, before=b"", kind=0):
    body = bytes([0, kind, 2, 2, 0, 0]) + before + chunk(b"Mtsq", hexa(events))
    return chunk(b"MTR" + bytes([number]), body)


def audio_track(number, events, wave_type="1100", setup="", waves=None):
    body = hexa(f"0000 {wave_type} 0202")
    if setup:
        body += chunk(b"Atsu", hexa(setup))
    body += chunk(b"Atsq", hexa(events + HANDY_END))
    for wave_number, data in (waves or {1: WAVE}).items():
        body += chunk(b"Awa" + bytes([wave_number]), data)
    return chunk(b"ATR" + bytes([number]), body)


def streams(waves):
    return chunk(b"Mtsp", b"".join(chunk(b"Mwa" + bytes([n]), data) for n, data in waves.items()))


def points(**offsets):
    entries = (
        f"{tag}:".encode() + b"".join(offset.to_bytes(4) for offset in pair) + b","
        for tag, pair in offsets.items()
    )
    return b"".join(entries)


def rebuilt(data, *options, target="smaf"):
    """Import must name the target, and that must have nothing to report."""
    assert f"build with -t {target}.\n" in imported(data, *options)
    result = smafc.compile_file(Path("out.song"), target, optimize=False)
    assert result.ok and not result.diagnostics, result.diagnostics
    return result.data
