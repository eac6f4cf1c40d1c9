"""Gaussian processes and least squares, on plain arrays."""
