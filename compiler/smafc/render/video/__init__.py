"""The screen as a film: frames, their fonts, and the files that hold them."""
