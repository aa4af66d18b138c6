"""A channel's controllers, as values that change in time. Times are in seconds."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from math import inf

from smafc.formats.smaf.mobile_events import MASTER_VOLUME
from smafc.render.sound.curves import Curves, squared
from smafc.score import parts
from smafc.score.parts import Control, Exclusive
from smafc.score.song import Score
from smafc.score.time import MILLISECOND, Time

NO_PARAMETER = {parts.RPN: 127, parts.RPN_FINE: 127}
BEND_RANGE = {parts.RPN: 0, parts.RPN_FINE: 0}
RESET = (parts.EXPRESSION, parts.MODULATION, parts.BEND, parts.SUSTAIN)
PEDAL_DOWN = 64  # and above
MASTER = -1  # The master volume, numbered as if it were one more controller of each channel.


def seconds(score: Score, time: Time) -> float:
    return round(float(score.tempo_map.clock(time) / (1000 * MILLISECOND)), 4)


class Course:
    """A value that holds from each of its times until the next."""

    def __init__(self, value: float) -> None:
        self.times = [0.0]
        self.values = [value]

    def set(self, time: float, value: float) -> None:
        if time == self.times[-1]:
            self.values[-1] = value
        elif value != self.values[-1]:
            self.times.append(time)
            self.values.append(value)

    def at(self, time: float) -> float:
        return self.values[bisect_right(self.times, time, 1) - 1]

    def during(self, start: float, end: float) -> slice:
        """Which of its values hold at some time between the two."""
        return slice(bisect_right(self.times, start, 1) - 1, bisect_left(self.times, end, 1))


def first_after(times: list[float], time: float) -> float:
    index = bisect_right(times, time)
    return times[index] if index < len(times) else inf


def master_volumes(score: Score) -> list[Control]:
    """The changes that Yamaha's exclusive message and the universal one make."""
    found = []
    for part in score.parts:
        for setting in part.settings:
            if not isinstance(setting, Exclusive):
                continue
            match list(setting.data):
                case [0x43, 0x79, _, 0x7F, command, volume] if command == MASTER_VOLUME:
                    found.append(Control(setting.time, MASTER, volume & 0x7F, setting.at))
                case [0x7F, _, 0x04, 0x01, _, volume]:
                    found.append(Control(setting.time, MASTER, volume & 0x7F, setting.at))
    return found


class Channel:
    """What the controllers of one channel do to its notes."""

    def __init__(self, controls: list[Control], score: Score, curves: Curves) -> None:
        """The controls are in order of time."""
        self.gain = Course(0)
        self.pan = Course(0)  # from -1 at the left to 1
        self.bend = Course(0)  # cents
        self.wheel = Course(0)  # cents of vibrato
        self.pedal = Course(False)
        self.mono = Course(False)
        self._notes_off: list[float] = []
        self._sound_off: list[float] = []
        self._curves = curves
        self._values = parts.DEFAULTS | {MASTER: score.smaf.master_volume}
        self._parameter, self._bend_range = NO_PARAMETER, 2
        self._update(0)
        for control in controls:
            now = seconds(score, control.time)
            self._obey(now, control.number, control.value)
            self._update(now)

    def _obey(self, now: float, number: int, value: int) -> None:
        if number in self._values:
            self._values[number] = value
        elif number == parts.RESET_CONTROLLERS:
            self._values |= {each: parts.DEFAULTS[each] for each in RESET}
            self._parameter = NO_PARAMETER
        elif number in (parts.RPN, parts.RPN_FINE):
            self._parameter = self._parameter | {number: value}
        elif number in (parts.NRPN, parts.NRPN_FINE):
            self._parameter = NO_PARAMETER
        elif number == parts.DATA and self._parameter == BEND_RANGE:
            self._bend_range = min(value, self._curves.widest_bend)
        elif number == parts.ALL_SOUND_OFF:
            self._sound_off.append(now)
        elif number in parts.ENDS_NOTES:
            self._notes_off.append(now)
            if number in (parts.MONO, parts.POLY):
                self.mono.set(now, number == parts.MONO)

    def _update(self, now: float) -> None:
        values, curves = self._values, self._curves
        own_gain = curves.channel(values[parts.VOLUME], values[parts.EXPRESSION])
        self.gain.set(now, own_gain * squared(values[MASTER]))
        self.pan.set(now, curves.pan(values[parts.PAN]))
        self.bend.set(now, 100 * self._bend_range * curves.bend(values[parts.BEND]))
        self.wheel.set(now, curves.modulation(values[parts.MODULATION]))
        self.pedal.set(now, values[parts.SUSTAIN] >= PEDAL_DOWN)

    def bent_seconds(self, start: float, seconds: float) -> float:
        """How long it takes, under the bend, to play a wave that would last so many seconds."""
        now, left = start, seconds
        while True:
            speed, change = 2 ** (self.bend.at(now) / 1200), first_after(self.bend.times, now)
            if left <= (change - now) * speed:
                return now - start + left / speed
            left -= (change - now) * speed
            now = change

    def key_up(self, start: float, end: float) -> float:
        """When a note's key is let go. All Notes Off may come before its end."""
        return min(end, first_after(self._notes_off, start))

    def pedal_up(self, time: float) -> float:
        """The first moment, from this one on, at which the pedal holds nothing."""
        return first_after(self.pedal.times, time) if self.pedal.at(time) else time

    def silenced(self, start: float) -> float:
        """When All Sound Off cuts a note short."""
        return first_after(self._sound_off, start)
