"""Audio files, pictures and character sets."""
