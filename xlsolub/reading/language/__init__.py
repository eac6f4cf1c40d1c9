"""What every stage consults: the meaning of one header, unit, number or name."""
