"""Given constants, such as a paper's, held against measured points."""

from xlsolub.fitting.scoring.score import GivenConstants, Score

__all__ = ["GivenConstants", "Score"]
