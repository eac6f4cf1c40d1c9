"""The parts that templates share."""
