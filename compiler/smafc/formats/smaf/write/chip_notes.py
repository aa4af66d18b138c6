"""The velocities that the MA-3 plays alike, and the order of chords that leaves most out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import groupby

from smafc.formats.smaf.mobile_events import CONTROL, NOTE
from smafc.formats.smaf.write.sequence import Event
from smafc.lower.phone_controls import DRUM_KEYS
from smafc.optimize import chip
from smafc.score.parts import MONO

Chord = list[int]  # the places of its notes among the events
Savings = dict[int, float]  # in bits, by velocity


def _is_stream(message: bytes, drum_channels: Container[int]) -> bool:
    status, key, _velocity = message
    return key not in DRUM_KEYS and status - NOTE in drum_channels


def equal_velocities(events: list[Event], drum_channels: set[int]) -> dict[bytes, chip.Equals]:
    """For each note's message. A stream wave takes its velocity by another path, and keeps it."""
    notes = {event.data for event in events if event.gate}
    return {note: chip.VELOCITIES[note[2]] for note in notes if not _is_stream(note, drum_channels)}


def with_chords_ordered(
    events: list[Event], costs: Savings, drum_channels: set[int]
) -> list[Event]:
    """A chord can leave out the velocity that it starts with. `costs` says what each is worth."""
    channels: dict[int, dict[int, int]] = defaultdict(dict)  # each note's velocity, by its place
    mono = set()  # There the last note of a chord is the one that sounds.
    for place, (_, message, gate, _) in enumerate(events):
        if gate:
            channels[message[0] - NOTE][place] = message[2]
        elif message[0] & 0xF0 == CONTROL and message[1] == MONO:
            mono.add(message[0] - CONTROL)
    ordered = list(events)
    for channel, velocities in channels.items():
        strikes = {(events[place].ms, velocity) for place, velocity in velocities.items()}
        has_mixed_chords = len({ms for ms, _ in strikes}) < len(strikes)
        if channel in mono or not has_mixed_chords:
            continue
        chords = list(_free_chords(list(velocities), events, drum_channels))
        for chord, order in _best_orders(chords, velocities, costs):
            for place, taken in zip(chord, order, strict=True):
                ordered[place] = events[taken]
    return ordered


def _free_chords(
    places: list[int], events: list[Event], drum_channels: set[int]
) -> Iterator[Chord]:
    """Where the order of a chord could be heard, each of its notes is given alone."""
    for _, together in groupby(places, lambda place: events[place].ms):
        chord = list(together)
        if len(chord) == 1 or _may_reorder(events[chord[0] : chord[-1] + 1], drum_channels):
            yield chord
        else:
            yield from ([place] for place in chord)


def _may_reorder(chord: list[Event], drum_channels: set[int]) -> bool:
    """Not with a change of instrument among its notes, one key twice, or two stream waves."""
    keys = {event.data[1] for event in chord if event.gate}
    if len(keys) < len(chord):
        return False
    if chord[0].data[0] - NOTE not in drum_channels:
        return True
    return sum([_is_stream(event.data, drum_channels) for event in chord]) < 2


def _best_orders(
    chords: list[Chord], velocities: dict[int, int], costs: Savings
) -> Iterator[tuple[Chord, Chord]]:
    """Each chord of several velocities, as it is and as it should be."""
    kinds = [{velocities[place] for place in chord} for chord in chords]
    offers: list[Savings] = [{}]
    for own in reversed(kinds):
        offers.append(_offer(own, offers[-1], costs))
    offers.reverse()
    last = None
    for chord, own, offer, next_offer in zip(chords, kinds, offers, offers[1:], strict=False):
        if len(own) == 1:
            (last,) = own
            continue
        first = last if last in offer else None
        last = max(sorted(own - {first}), key=lambda velocity: next_offer.get(velocity, 0))
        ranks = {v: (v != first, v == last, v) for v in own}
        yield chord, sorted(chord, key=lambda place: ranks[velocities[place]])


def _offer(own: set[int], next_offer: Savings, costs: Savings) -> Savings:
    """What is saved from a chord on, for each velocity that the note before it may have.

    A chord of several velocities cannot both start and end with the same.
    """
    offer = {velocity: costs[velocity] for velocity in own}
    if len(own) > 1:
        *_, (second, _), (most, ending) = sorted([(next_offer.get(v, 0), v) for v in own])
        offer[ending] -= most - second
        if offer[ending] <= 0:
            del offer[ending]
    return offer
