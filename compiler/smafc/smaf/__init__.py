"""SMAF (.mmf) files."""
