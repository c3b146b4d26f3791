"""Results as JSON, for the terminal and for the warehouse."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, time
from decimal import Decimal
from functools import partial
from typing import Any


def to_json(value: object, indent: int | None = None) -> str:
    """Write strict JSON: ISO dates, and null for a number that JSON lacks.

    A dataclass becomes an object of its fields. `from_` is written `from`.
    """
    return json.dumps(to_plain(value), indent=indent, allow_nan=False)


def to_plain(value: Any, *, dates: bool = False) -> Any:
    """Return dicts, lists and scalars. With `dates`, a date stays one."""
    convert = partial(to_plain, dates=dates)
    if is_dataclass(value):
        return {f.name.removesuffix("_"): convert(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): convert(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [convert(item) for item in value]
    if isinstance(value, date | time):
        return value if dates else value.isoformat()
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if hasattr(value, "tolist"):
        return convert(value.tolist())
    return value if value is None or isinstance(value, int | str) else str(value)
