"""The names that the setting `accompany` takes."""

from __future__ import annotations

from smafc.source.library import table

NO_BAND = "none"


def band_names() -> list[str]:
    return ["auto", *table("bands"), NO_BAND]


def chosen_band(setting: str) -> str:
    """Its name, or "auto", or "" for no band. Raises ValueError for an unknown one."""
    name = setting.lower()
    if name == NO_BAND:
        return ""
    if name not in band_names():
        raise ValueError(f"unknown band style {setting!r}; choose from {', '.join(band_names())}")
    return name
