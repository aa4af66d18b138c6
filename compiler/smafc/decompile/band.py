"""A band of stdlib/bands.yaml as the text of its parts, made to suit one score."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from itertools import chain, count
from statistics import median_high
from typing import Any

from smafc.score.limits import PORT_CHANNELS
from smafc.score.parts import DEFAULTS, DRUM_CHANNEL, VOLUME, Control, Part
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.source.diagnostics import Fault, Report, counted
from smafc.source.library import table

Player = dict[str, Any]
SETTINGS = ("instrument", "octave", "gate")  # A player's field is the statement of its name.
USUAL_LOUDNESS = 100
LEAST_LOUDNESS = 40  # Under this a band would not be heard at all.


def band_text(style: str, score: Score, taken: Collection[str], report: Report) -> str:
    """`style` is a band's name or "auto". No part gets a name that is `taken`."""
    name = _band_for_metre(score) if style == "auto" else style
    players: dict[str, Player] = table("bands")[name]["players"]
    if any(map(_is_drummer, score.parts)):
        report.note(score.at, "the song has drums of its own, so the band adds none")
        players = {role: player for role, player in players.items() if not player.get("drums")}
    loudness = _loudness(score)
    lines = [f"// The {name} band, which follows the chords."]
    for (role, player), channel in zip(players.items(), _channels(players, score), strict=True):
        words = ["drums"] if player.get("drums") else []
        if score.converted:  # The parts of a source find their own channels.
            words.append(f"channel {channel + 1}")
        words += (f"{key} {player[key]}" for key in SETTINGS if key in player)
        words += [f"velocity {loudness * player['level'] // 100}", f"follow {player['follow']}"]
        lines.append(f"part {_free_name(role, taken)} {{ {'  '.join(words)} }}")
    return "\n".join(lines) + "\n"


def _band_for_metre(score: Score) -> str:
    """By the kind of metre that lasts longest."""
    lengths: Counter[str] = Counter()
    ends = [*(meter.time for meter in score.meters[1:]), score.length]
    for meter, end in zip(score.meters, ends, strict=True):
        lengths[meter.kind] += int(end - meter.time)
    ((kind, _),) = lengths.most_common(1)
    bands: dict[str, Any] = table("bands")
    return next(name for name, band in bands.items() if kind in band.get("auto", ()))


def _is_drummer(part: Part) -> bool:
    """A drums part may only be there to play recordings."""
    return part.drums and any(not isinstance(note.sound, Sample) for note in part.notes)


def _loudness(score: Score) -> int:
    """The velocity at which a part with the default volume is as loud as the loudest one."""
    levels = [_level(part) for part in score.parts if part.notes and not part.drums]
    return max(LEAST_LOUDNESS, max(levels, default=USUAL_LOUDNESS))


def _level(part: Part) -> int:
    usual = DEFAULTS[VOLUME]
    volumes = [s.value for s in part.settings if isinstance(s, Control) and s.number == VOLUME]
    volume = min(max(volumes, default=usual), usual)
    return median_high(note.velocity for note in part.notes) * volume // usual


def _channels(players: dict[str, Player], score: Score) -> list[int]:
    used = {part.channel for part in score.parts}
    free = [channel for channel in range(PORT_CHANNELS) if channel not in {DRUM_CHANNEL, *used}]
    on_drum_channel = [
        player.get("drums", False) and DRUM_CHANNEL not in used for player in players.values()
    ]
    needed = on_drum_channel.count(False)
    if needed > len(free):
        message = f"the band needs {counted(needed, 'channel')}, and the song leaves {len(free)}"
        raise Fault(score.at, message, "take a part out, or let two share a channel")
    return [DRUM_CHANNEL if is_on_it else free.pop(0) for is_on_it in on_drum_channel]


def _free_name(role: str, taken: Collection[str]) -> str:
    """Capitals do not tell names apart."""
    in_use = {name.casefold() for name in taken}
    others = (f"band_{role}_{number}" for number in count(2))
    return next(name for name in chain([role, f"band_{role}"], others) if name not in in_use)
