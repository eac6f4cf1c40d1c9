"""Answers to design questions, each worked out from a fit."""
