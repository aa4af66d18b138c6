"""MusicXML, read into a sheet. `file.py` is the way in."""
