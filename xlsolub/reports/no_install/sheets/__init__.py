"""The sheets that users see."""
