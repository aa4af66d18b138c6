"""What is in force on a channel when a cut begins: its settings, and the notes that are held."""

from __future__ import annotations

from collections.abc import Hashable

from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Note, Part, Program, Setting
from smafc.score.sounds import Sample
from smafc.score.time import TempoMap, Time
from smafc.transform.excerpt.request import Stretch

SLACK_MS = 20  # A played note misses its beat by this much, and a scrap this short only clicks.
RINGING_MS = 2000  # A note that the pedal has held for longer has died away.
PEDAL_DOWN = 64
DATA_STEPS = (96, 97)  # up and down
REGISTERED, UNREGISTERED = (parts.RPN, parts.RPN_FINE), (parts.NRPN, parts.NRPN_FINE)
PEDALS = range(64, 68)
RESETTABLE = (parts.MODULATION, parts.EXPRESSION, *PEDALS, parts.BEND, parts.AFTERTOUCH)


def cut_channel(sharing: list[Part], stretch: Stretch, tempos: TempoMap) -> None:
    """Leave only what matters in the stretch. What began before it still has its old time."""
    owned = [(setting, part) for part in sharing for setting in part.settings]
    owned.sort(key=lambda pair: pair[0].time)
    settings = [setting for setting, _ in owned]
    pedal = _pedal_over(stretch.start, settings)
    for part in sharing:
        part.notes = _notes(part, stretch, pedal, tempos)
        part.settings = []
    earlier = [setting for setting in settings if setting.time < stretch.start]
    # One part takes them all, since their order counts and they are about to share one time.
    sharing[0].settings = _in_force(earlier, settings[len(earlier) :], stretch.start)
    for setting, part in owned[len(earlier) :]:
        if setting.time < stretch.end:
            part.settings.append(setting)
    if _pedal_over(stretch.end, [setting for setting in settings if setting.time < stretch.end]):
        sharing[0].settings.append(Control(stretch.end, parts.SUSTAIN, 0, sharing[0].at))


def _in_force(earlier: list[Setting], later: list[Setting], start: Time) -> list[Setting]:
    """The last to set each thing, with the bank or the parameter number that it depended on."""
    needed: dict[Hashable, list[int]] = {}  # indexes, by what they set
    selectors = REGISTERED
    for index, setting in enumerate(earlier):
        if isinstance(setting, Exclusive):
            needed[setting.data] = [index]
        elif isinstance(setting, Program):
            banks = needed.get(parts.BANK, []) + needed.get(parts.BANK_FINE, [])
            needed[Program] = [*banks, index]
        elif setting.number in (parts.DATA, parts.DATA_FINE, *DATA_STEPS):
            selecting = [i for number in selectors for i in needed.get(number, [])]
            parameter = tuple(earlier[i]._replace(time=0, at=earlier[0].at) for i in selecting)
            step = index if setting.number in DATA_STEPS else None
            needed[parameter, setting.number, step] = [*selecting, index]
        elif setting.number not in parts.SILENCERS and setting.number < parts.KEY_PRESSURE:
            needed[setting.number] = [index]
            if setting.number in REGISTERED + UNREGISTERED:
                selectors = REGISTERED if setting.number in REGISTERED else UNREGISTERED
            elif setting.number == parts.RESET_CONTROLLERS:
                for number in RESETTABLE:
                    needed.pop(number, None)
    for setting in (setting for setting in later if setting.time == start):
        if isinstance(setting, Program):
            needed.pop(Program, None)
        elif isinstance(setting, Control) and setting.number in parts.DEFAULTS:
            needed.pop(setting.number, None)
    return [earlier[i] for i in sorted({i for indexes in needed.values() for i in indexes})]


def _pedal_over(time: Time, settings: list[Setting]) -> tuple[Time, Time | None] | None:
    """When the pedal that is down at this time went down, and when it lifts if it does."""
    pressed = None
    for setting in settings:
        if not isinstance(setting, Control):
            continue
        if setting.number == parts.SUSTAIN and setting.value >= PEDAL_DOWN:
            if pressed is None and setting.time < time:
                pressed = setting.time
        elif setting.number in (parts.SUSTAIN, parts.RESET_CONTROLLERS):
            if pressed is not None and setting.time > time:
                return pressed, setting.time
            pressed = None
    return None if pressed is None else (pressed, None)


def _notes(
    part: Part, stretch: Stretch, pedal: tuple[Time, Time | None] | None, tempos: TempoMap
) -> list[Note]:
    start, end = stretch
    start_ms = tempos.ms(start)
    just_before, just_after = tempos.time(start_ms - SLACK_MS), tempos.time(start_ms + SLACK_MS)
    last_onset = max(tempos.time(tempos.ms(end) - SLACK_MS), start)

    def is_heard(note: Note) -> bool:
        if note.time >= end or (note.time > last_onset and note.end > end):
            return False
        if note.time >= start:
            return True
        if part.drums and not isinstance(note.sound, Sample):  # It would be a new stroke.
            return note.time >= just_before and note.end > start
        return note.end > just_after

    heard = list(filter(is_heard, part.notes))
    for note in heard:
        if note.sweep and note.time < start:
            note.sweep = note.sweep.since(round(start_ms - tempos.ms(note.time)))
    if not pedal or part.drums:
        return heard
    pressed, lifted = pedal
    ring_end = end if lifted is None else lifted
    if ring_end <= just_after:
        return heard
    since = max(pressed, tempos.time(start_ms - RINGING_MS))
    ringing = {n.key: n for n in part.notes if n.time < start and since < n.end <= just_after}
    next_onsets = {note.key: note.time for note in reversed(heard)}
    for note in ringing.values():
        note.end = min(start + note.end - note.time, ring_end, next_onsets.get(note.key, end))
    return sorted([n for n in ringing.values() if n.end > just_after] + heard, key=lambda n: n.time)
