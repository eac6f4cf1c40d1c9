"""Moved to presentation.comparison."""

from xlsolub.presentation.comparison import BatchSystem as System
from xlsolub.presentation.comparison import fit_system, standings

__all__ = ["System", "fit_system", "standings"]
