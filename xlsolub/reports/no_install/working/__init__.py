"""The hidden sheets, which calculate."""
