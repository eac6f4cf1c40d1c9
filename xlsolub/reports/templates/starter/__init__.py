"""Start here, the template for any data."""
