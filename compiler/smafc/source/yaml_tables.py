"""Reads the standard library's YAML tables, when the cache does not have them."""

from __future__ import annotations

from typing import Any

import yaml


def load(data: bytes) -> Any:
    return yaml.safe_load(data)
