"""Cells or files to a data set."""

from xlsolub.reading.reader import Source, find_sets, read, read_all

__all__ = ["Source", "find_sets", "read", "read_all"]
