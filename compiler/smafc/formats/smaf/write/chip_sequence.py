"""Mobile Standard events that are smaller than those given, and the same to the MA-3."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from math import log2

from smafc.formats.smaf.mobile_events import BEND, CONTROL, RESET
from smafc.formats.smaf.write.chip_notes import equal_velocities, with_chords_ordered
from smafc.formats.smaf.write.chip_programs import without_unheard_programs
from smafc.formats.smaf.write.sequence import Event
from smafc.lower.build import Build
from smafc.lower.device_checks import check_density
from smafc.lower.devices import device_for
from smafc.lower.timeline import Jumps, Timeline
from smafc.optimize import chip
from smafc.optimize.cheap_bytes import cheapest_bytes
from smafc.optimize.chip_controllers import NUMBERS, Change, needed_changes
from smafc.optimize.coding import Coding
from smafc.score import parts

ANY_VALUE = tuple(chip.VALUES)
Choices = dict[bytes, chip.Equals]  # for each message that has any, what its value may be
# Gives the plain bytes of some events, and the message of each note that left out its velocity.
Draft = Callable[[list[Event]], tuple[bytes, list[bytes]]]


def same_to_chip(
    events: list[Event], draft: Draft, coding: Coding, timeline: Timeline, build: Build
) -> list[Event]:
    choices: Choices = {}
    dropped: Counter[int] = Counter()
    if not any(map(_has_unknown_effect, {event.data for event in events})):
        jumps = timeline.jumps(build.score)
        before = _controller_times(events)
        events = without_unheard_programs(events, jumps.exits, timeline)
        events, choices = _with_needed_controllers(events, jumps)
        dropped = before - _controller_times(events)
    check_density(timeline, device_for(build), build, dropped)
    if not coding.chip_values:
        return events
    drum_channels = {part.channel for part in timeline.parts if part.drums}
    choices |= equal_velocities(events, drum_channels)
    events, counts = _with_cheapest_values(events, choices, draft)
    total = counts.total()
    costs = {value: log2(total / (counts[value] + 1)) for value in chip.VALUES}
    return with_chords_ordered(events, costs, drum_channels)


def _controller_times(events: list[Event]) -> Counter[int]:
    return Counter([e.ms for e in events if not e.gate and e.data[0] & 0xF0 in (CONTROL, BEND)])


def _has_unknown_effect(message: bytes) -> bool:
    """On the controllers: Yamaha's reset in mid-song, or a Reset All Controllers with a value."""
    if message[0] & 0xF0 == CONTROL:
        return message[1] == parts.RESET_CONTROLLERS and message[2] != 0
    return message.endswith(bytes([0x7F, RESET, 0xF7]))


def _with_needed_controllers(events: list[Event], jumps: Jumps) -> tuple[list[Event], Choices]:
    changes: dict[int, list[Change]] = defaultdict(list)  # by channel
    onsets: dict[int, list[int]] = defaultdict(list)
    make = tuple.__new__  # It is twice as fast as calling the class.
    for place, (ms, message, gate, _) in enumerate(events):
        channel = message[0] & 0x0F
        if gate:
            onsets[channel].append(ms)
        elif message[0] == BEND | channel:
            changes[channel].append(make(Change, (ms, parts.BEND, message[2], place)))
        elif message[0] == CONTROL | channel and message[1] in NUMBERS:
            changes[channel].append(make(Change, (ms, message[1], message[2], place)))
    choices: Choices = {}
    in_place_of: dict[int, tuple[Event, ...]] = {}
    for channel, own in changes.items():
        in_place_of |= dict.fromkeys([change.place for change in own], ())
        kept, tables = needed_changes(own, onsets[channel], jumps)
        for ms, number, value, place in kept:
            if number == parts.BEND:
                message = events[place].data
                choices[message] = ANY_VALUE
            else:
                message = bytes([CONTROL | channel, number, value])
                if number in tables:
                    choices[message] = tables[number][value]
            in_place_of[place] += (Event(ms, message),)
    needed = [new for place, old in enumerate(events) for new in in_place_of.get(place, (old,))]
    return needed, choices


def _with_cheapest_values(
    events: list[Event], choices: Choices, draft: Draft
) -> tuple[list[Event], Counter[int]]:
    """The events, and how often they have each byte.

    A draft with the lowest of equal values shows how often each choice is written.
    """
    drafted = {message: _with_value(message, equals[0]) for message, equals in choices.items()}
    data, omitted = draft(_rewritten(events, drafted))
    counts, uses = Counter(data), Counter([event.data for event in events])
    free: Counter[chip.Equals] = Counter()
    for message, equals in choices.items():
        free[equals] += uses[message]
    equals_of = {drafted[message]: equals for message, equals in choices.items()}
    for message, count in Counter(omitted).items():
        if message in equals_of:
            free[equals_of[message]] -= count
    for equals, count in free.items():
        counts[equals[0]] -= count
    chosen = cheapest_bytes(counts, dict(sorted(free.items())))
    for equals, byte in chosen.items():
        counts[byte] += free[equals]
    cheapest = {
        message: _with_value(message, chosen[equals]) for message, equals in choices.items()
    }
    return _rewritten(events, cheapest), counts


def _with_value(message: bytes, value: int) -> bytes:
    """What is free of a bend is its low byte, which comes first."""
    status, first, second = message
    if status & 0xF0 == BEND:
        return bytes([status, value, second])
    return bytes([status, first, value])


def _rewritten(events: list[Event], messages: dict[bytes, bytes]) -> list[Event]:
    changed = {old: new for old, new in messages.items() if new != old}
    make = tuple.__new__  # It is twice as fast as calling the class.
    return [
        make(Event, (e.ms, changed[e.data], e.gate, e.late)) if e.data in changed else e
        for e in events
    ]
