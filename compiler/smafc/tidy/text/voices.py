"""Shares a part's strikes out among as few voices as read well."""

from __future__ import annotations

from smafc.score.record import replace
from smafc.tidy.text.strikes import Strike

MOST_VOICES = 3
LEAST_SHARE = 0.15  # of a part's strikes. A voice with fewer would be nearly all rests.


def voices_of(strikes: list[Strike]) -> list[list[Strike]]:
    """The strikes may be cut short, or joined into chords."""
    trial = _shared_out([replace(strike) for strike in strikes], MOST_VOICES)
    busy = sum(len(voice) >= LEAST_SHARE * len(strikes) for voice in trial)
    return _shared_out(strikes, min(max(busy, 1), MOST_VOICES))


def _shared_out(strikes: list[Strike], most: int) -> list[list[Strike]]:
    """Only the first voice takes syllables, so what is sung goes there."""
    voices: list[list[Strike]] = [[]]
    for strike in sorted(strikes, key=lambda strike: (strike.time, not strike.sung)):
        allowed = voices[:1] if strike.sung else voices
        voice = next((v for v in allowed if not v or v[-1].end <= strike.time), None)
        if voice is None and (strike.sung or len(voices) >= most):
            host = next((v[-1] for v in allowed if _may_join(v[-1], strike)), None)
            if host:
                _join(host, strike)
                continue
            earlier = [v for v in allowed if v[-1].time < strike.time]
            voice = min(earlier, key=lambda v: v[-1].end, default=None)
            if voice:
                voice[-1].cut(strike.time)
        if voice is None:
            voices.append([strike])
        else:
            voice.append(strike)
    return voices


def _may_join(host: Strike, guest: Strike) -> bool:
    if host.time != guest.time or any(one.sung or one.exact for one in (host, guest)):
        return False
    if host.notes[0].sweep or guest.notes[0].sweep:
        return False
    return {note.key for note in host.notes}.isdisjoint(note.key for note in guest.notes)


def _join(host: Strike, guest: Strike) -> None:
    """The chord is written as long as the shorter of the two."""
    host.notes = sorted(host.notes + guest.notes, key=lambda note: note.key)
    host.end, host.sounds = min(host.end, guest.end), min(host.sounds, guest.sounds)
    host.uneven = True
