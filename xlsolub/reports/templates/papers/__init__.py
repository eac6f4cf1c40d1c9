"""The templates that mirror a paper each."""
