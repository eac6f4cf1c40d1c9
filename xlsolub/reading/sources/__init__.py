"""Stage 1, bytes to grids: files, DataFrames and pasted blocks become pages of cells."""
