"""How a file's tracks are stored, and which target stores them so again."""

from __future__ import annotations

from math import gcd

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.read.track import Track
from smafc.lower.devices import SHORTEST_MS, Device
from smafc.score.listing import Layout
from smafc.score.parts import BEND, BEND_CENTER, Control
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.source.library import table
from smafc.transform.beat import MS

PHONE_BASES = (4, 5)  # ms: what phones' files have


def exact_time_base(tracks: list[Track], times: list[int]) -> int:
    """One that counts all of these times: the tracks' own if phones take it."""
    own = gcd(*(base for track in tracks for base in (track.base, track.gate_base)))
    common = gcd(*times)
    exact = [base for base in TIME_BASES if not common % base]
    if own >= min(PHONE_BASES) and own in exact:
        return own
    return next((base for base in PHONE_BASES if base in exact), max(exact))


def layout_of(tracks: list[Track], state: ReaderState) -> Layout:
    score, first, phone = state.score, tracks[0], state.listing.target
    time_base = gate_base = score.smaf.time_base
    if all((track.base, track.gate_base) == (first.base, first.gate_base) for track in tracks):
        time_base, gate_base = first.base, first.gate_base
    device = Device(**table("devices")[phone])
    folded = any(track.folded for track in tracks)
    suits_phone = (
        not folded
        and score.length > SHORTEST_MS * MS
        and time_base == gate_base
        and time_base in device.time_bases
        and all(_plays(device, sample) for sample in score.samples)
        and not (device.handy and _bends(score))
        and not (score.shows_something and score.screen.indexed)
    )
    # Target smaf writes MA-3's track, so it cannot stand in for MA-5.
    if suits_phone or phone == "ma5":
        return Layout(phone, score.smaf.time_base)
    return Layout(
        "smaf",
        time_base,
        gate_base=gate_base if gate_base != time_base else 0,
        format="handy" if device.handy else "",
        subsequences=folded or None,
    )


def _plays(device: Device, sample: Sample) -> bool:
    if sample.coding not in device.codings:
        return False
    lowest, highest = device.codings[sample.coding]
    return lowest <= sample.rate <= highest and (not sample.stereo or sample.coding == "adpcm")


def _bends(score: Score) -> bool:
    return any(
        isinstance(setting, Control) and setting.number == BEND and setting.value != BEND_CENTER
        for part in score.parts
        for setting in part.settings
    )
