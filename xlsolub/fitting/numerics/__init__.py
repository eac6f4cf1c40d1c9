"""Least squares, iterative solvers and kriging."""
