"""One sound played once, and the limit on how many ring on together. Times are in seconds."""

from __future__ import annotations

from smafc.render.sound.controls import Course
from smafc.render.sound.steps import FADE_SECONDS
from smafc.source.tuples import NamedTuple

MOST_VOICES = 32  # of one part, which is as many as a whole chip has
UNTUNED = Course(0)


class Written(NamedTuple):
    """A note, as the piano roll shows it."""

    start: float
    end: float
    key: int


class Strike(NamedTuple):
    """One sound, played once."""

    start: float
    end: float  # as written
    release: float  # when neither key nor pedal holds it
    stop: float  # when it has died away, or is cut off
    key: int
    gain: float
    sound: int  # an index of the performance's sounds
    pan: float | None  # a place of its own, whatever the channel's is
    tuning: Course = UNTUNED  # cents from its key, timed from its start
    slurs: tuple[Written, ...] = ()  # the notes that it passes into


def steal_voices(strikes: list[Strike]) -> None:
    """Cut off the oldest of those that ring on, or a pedal left down would pile up the whole song.

    The strikes are in order of time. One whose key is down is never cut.
    """
    sounding: list[int] = []
    for new, strike in enumerate(strikes):
        now = strike.start
        if len(sounding) >= MOST_VOICES:
            sounding = [i for i in sounding if strikes[i].stop > now + FADE_SECONDS]
            ringing = [i for i in sounding if strikes[i].end <= now]
            for i in ringing[: max(len(sounding) + 1 - MOST_VOICES, 0)]:
                strikes[i] = strikes[i]._replace(stop=now + FADE_SECONDS)
        sounding.append(new)
