"""The predictors for liquid solvents that are more than one equation."""
