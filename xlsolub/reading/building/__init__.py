"""Stage 3, tables to sets: points are parted by solute and solvent, converted and checked."""
