"""The choices that SMAF's encoders have. None of them changes what is heard."""

from __future__ import annotations

from smafc.score.record import record


@record
class Coding:
    """What an encoder may do. With nothing on, it writes every event in full."""

    # These never make a file larger.
    remember_velocity: bool = False  # Leave out a velocity that the channel has already.
    order_chords: bool = False  # Order a chord's notes so that more velocities can be left out.
    short_forms: bool = False  # Use Handy Phone's two-byte controls where they are exact.
    lasting_shifts: bool = False  # Shift a Handy Phone channel's octave as seldom as possible.
    # These may, so the size search tries the file with and without each.
    subsequences: bool = False  # Store a repeated section once.
    huffman: bool = False  # Compress the sequence.
    restate_velocities: bool = False  # Write a remembered velocity where that compresses better.
    # These are the same only to the MA-3. The others need the first.
    chip_controllers: bool = False  # Leave out the controllers that change nothing in the chip.
    chip_values: bool = False  # Of the values that it takes for equal, write the cheapest.
    voice_banks: bool = False  # Store voices in the bank that needs no selecting.
