"""Stage 2, grids to tables: where the headers are, what each column holds, and which cells make a point."""
