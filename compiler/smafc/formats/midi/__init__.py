"""Standard MIDI Files: XF, plain SMF and Soft Karaoke."""
