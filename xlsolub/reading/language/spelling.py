"""Moved to xlsolub.units.spelling."""

from xlsolub.units.spelling import key, name_key, quoted, tidy

__all__ = ["key", "name_key", "quoted", "tidy"]
