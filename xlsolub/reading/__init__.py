"""Cells or files to a data set."""

from xlsolub.reading.reader import Source, find_sets, read, read_all, read_screen
from xlsolub.reading.screens import screen_in

__all__ = ["Source", "find_sets", "read", "read_all", "read_screen", "screen_in"]
