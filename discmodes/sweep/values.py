"""The values in a spec, as a study handles them."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from discmodes.spec.sweep import is_file_key


def as_text(value: Any) -> str:
    """A swept value as a spec would have it."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def with_files(value: Any, change: Callable[[str], str], key: str = "") -> Any:
    """A copy of some of a spec, in which each file's name has been through `change`."""
    if isinstance(value, Mapping):
        return {inner: with_files(item, change, inner) for inner, item in value.items()}
    if isinstance(value, list):
        return [with_files(item, change, key) for item in value]
    return change(value) if isinstance(value, str) and is_file_key(key) else value
