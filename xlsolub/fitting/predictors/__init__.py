"""What predicts from measured points: one equation, or a combination of many."""
