"""How a file's tracks are stored, and which target stores them so again."""

from __future__ import annotations

from math import gcd

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.contents import kind_of, stated_chip, type_of_kind
from smafc.formats.smaf.mobile_events import LAST_PHONE_STREAM
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.read.track import Track
from smafc.lower.devices import SHORTEST_MS, Device
from smafc.score.info import CONTENTS_KINDS
from smafc.score.listing import Layout
from smafc.score.marks import USER_PHRASES, Rehearsal
from smafc.score.parts import BEND, BEND_CENTER, Control
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.source.library import table
from smafc.source.tuples import NamedTuple
from smafc.transform.beat import MS

PHONE_BASES = (4, 5)  # ms: what phones' files have
BARE_DEVICES = {"ma2": "smaf-handy", "ma3": "smaf", "ma5": "smaf-ma5"}  # with the same tracks


class Contents(NamedTuple):
    """What a file says that it is, and the chip that its tracks are for."""

    vendor: int  # the contents class
    type: int
    chip: str


def exact_time_base(tracks: list[Track], times: list[int]) -> int:
    """One that counts all of these times: the tracks' own if phones take it."""
    own = gcd(*(base for track in tracks for base in (track.base, track.gate_base)))
    common = gcd(*times)
    exact = [base for base in TIME_BASES if not common % base]
    if own >= min(PHONE_BASES) and own in exact:
        return own
    return next((base for base in PHONE_BASES if base in exact), max(exact))


def layout_of(tracks: list[Track], contents: Contents, state: ReaderState) -> Layout:
    score, first, phone = state.score, tracks[0], state.listing.target
    time_base = gate_base = score.smaf.time_base
    if all((track.base, track.gate_base) == (first.base, first.gate_base) for track in tracks):
        time_base, gate_base = first.base, first.gate_base
    device = Device(**table("devices")[phone])
    if score.smaf.fm_voices == 32:
        device = Device(**table("devices")[f"{phone}-32"])
    contents_type = _kept_type(contents, device, state)
    folded = any(track.folded for track in tracks)
    suits_phone = (
        not folded
        and all(track.is_for_phone for track in tracks)
        and time_base == gate_base
        and time_base in device.time_bases
        and contents.vendor in device.contents_classes
        and device.is_for(contents_type)
        and _plays_all(device, score, is_strict=phone != "ma5")
    )
    if suits_phone or not state.listing.limits_known:
        layout = Layout(phone, score.smaf.time_base)
    else:
        device = Device(**table("devices")[BARE_DEVICES[phone]])
        layout = Layout(
            "smaf",
            time_base,
            gate_base=gate_base if gate_base != time_base else 0,
            format="handy" if device.handy else "",
            subsequences=folded or None,
        )
    layout = layout._replace(contents_class=contents.vendor)
    if layout.target == "smaf" and phone == "ma5":  # Only its number chooses the chip there.
        return layout._replace(contents_type=contents_type)
    if contents_type == device.contents[score.shows_something]:
        return layout
    kinds = {type_of_kind(kind, device): kind for kind in CONTENTS_KINDS}
    return layout._replace(contents_type=kinds.get(contents_type, contents_type))


def _kept_type(contents: Contents, device: Device, state: ReaderState) -> int:
    """The file's own, unless the new tracks will be for another chip than it states."""
    is_rewritten = contents.chip != state.listing.target
    if stated_chip(contents.type) == contents.chip and not is_rewritten:
        return contents.type
    kept = device.contents[state.score.shows_something]
    if (kind := kind_of(contents.type)) and kind != "ringtone":
        kept = type_of_kind(kind, device)
    if not is_rewritten:
        state.listing.differences.append(
            f"the contents type will be {kept:02X}, since {contents.type:02X} is for another chip"
        )
    return kept


def _plays_all(device: Device, score: Score, is_strict: bool) -> bool:
    """Real MA-5 files pass the limits that are known, so those need not be held strictly."""
    sounds = {note.sound for part in score.parts for note in part.notes}
    played = [sample for sample in score.samples if sample in sounds]
    if any(sample.track is not None or sample.coding not in device.codings for sample in played):
        return False
    if not device.handy and any(sample.number > LAST_PHONE_STREAM for sample in played):
        return False
    if any(mark.name in USER_PHRASES for mark in score.marks_of(Rehearsal)):
        return False
    if score.shows_something and score.screen.indexed:
        return False
    return not is_strict or (
        score.length > SHORTEST_MS * MS
        and len(played) <= device.waves
        and all(_plays(device, sample) for sample in score.samples)
        and not (device.handy and _bends(score))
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
