"""Plays rare sounds with the nearest other, where a converted file has too many voices."""

from __future__ import annotations

from collections import Counter
from itertools import permutations

from smafc.lower.build import Build
from smafc.lower.lanes import Patch, PatchedNote
from smafc.score.sounds import Voice
from smafc.source.diagnostics import counted

FAMILY = 8  # General MIDI's programs come in families of so many.
OTHER_FAMILY = 8  # as far as so many steps of an envelope
ATTACK_MS = 200  # A note's start is noticed as much as this much of its length.

Sound = tuple[Voice, bool]  # a voice, and whether it is played as a drum


def with_fewer_voices(notes: list[PatchedNote], limit: int, build: Build) -> list[PatchedNote]:
    """Every note stays, on no more than `limit` voices."""
    patches: dict[Sound, Patch] = {}
    for patched in notes:
        patches.setdefault(_sound(patched.patch), patched.patch)
    if len(patches) <= limit:
        return notes
    stand_ins = _stand_ins(patches, _use(notes), limit)
    played, changed = [], 0
    for patched in notes:
        if stand_in := stand_ins.get(_sound(patched.patch)):
            played.append(patched._replace(patch=stand_in))
            changed += 1
        else:
            played.append(patched)
    message = (
        f"the file needs {len(patches)} voices and {build.target} holds {limit}, so the nearest"
        f" of the others stand in for {len(stand_ins)}, on {counted(changed, 'note')}"
    )
    build.report.warning(build.score.at, message)
    return played


def _sound(patch: Patch) -> Sound:
    return patch.voice, patch.drum


def _use(notes: list[PatchedNote]) -> Counter[Sound]:
    """How long each sound is heard. A chord counts once, so that it does not outweigh a tune."""
    chords = {(_sound(patch), note.tick): note.end - note.tick for note, _, patch in notes}
    use: Counter[Sound] = Counter()
    for (sound, _), length in chords.items():
        use[sound] += ATTACK_MS + length
    return use


def _stand_ins(patches: dict[Sound, Patch], use: Counter[Sound], limit: int) -> dict[Sound, Patch]:
    """Gives up one sound after another: always the one whose use times its change is least."""
    changes = [
        (use[_sound(old)] * _distance(old, new), old, new)
        for old, new in permutations(patches.values(), 2)
        if old.drum == new.drum
    ]
    changes.sort(key=lambda change: change[0])
    kept = set(patches.values())
    for _, old, new in changes:
        if len(kept) > limit and new in kept:
            kept.discard(old)
    # A sound's nearest may have gone after it, so the choice is made among those that are left.
    stand_ins: dict[Sound, Patch] = {}
    for _, old, new in changes:
        if old not in kept and new in kept:
            stand_ins.setdefault(_sound(old), new)
    return stand_ins


def _distance(one: Patch, other: Patch) -> int:
    """How unlike they are. The last operator shapes the loudness, and feedback makes the noise."""
    own, theirs = one.voice.operators[-1], other.voice.operators[-1]
    steps = (
        abs(own.attack - theirs.attack)
        + abs(own.decay - theirs.decay)
        + abs(own.sustain_level - theirs.sustain_level)
        + abs(own.sustain_rate - theirs.sustain_rate)
        + abs(one.voice.operators[0].feedback - other.voice.operators[0].feedback)
    )
    is_related = not one.drum and one.program // FAMILY == other.program // FAMILY
    return 1 + steps + (0 if is_related else OTHER_FAMILY)
