"""Stage 3, tables to sets: points are split by solute and solvent, converted and checked."""
