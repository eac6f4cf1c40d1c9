"""Summaries, answers, figures and exports, built once for cells, reports, templates and the terminal."""
