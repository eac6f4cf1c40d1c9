"""What makes the shipped constants from the reference measurements. Nothing else in the package imports it."""

from typing import Any, TypeAlias

Record: TypeAlias = dict[str, Any]  # as it is written to JSON, but it may hold arrays
