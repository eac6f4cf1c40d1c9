"""From a data set to predictors, their statistics and their ranking."""
