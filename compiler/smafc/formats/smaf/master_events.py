"""The first bytes of the master track's events."""

from __future__ import annotations

KEY, METER, TEMPO, BAR_LINE, REHEARSAL = 0xB8, 0xB8, 0xF0, 0x71, 0x40
