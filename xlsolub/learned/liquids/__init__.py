"""What many solutes in liquid solvents have in common: across temperatures, across solvents, and in mixtures."""
