"""Moved to figures.series."""

from xlsolub.presentation.figures.series import largest_series

__all__ = ["largest_series"]
