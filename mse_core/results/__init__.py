"""Results: their format, and reading them."""
