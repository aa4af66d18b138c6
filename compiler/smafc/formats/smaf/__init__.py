"""Yamaha's SMAF ringtones."""
