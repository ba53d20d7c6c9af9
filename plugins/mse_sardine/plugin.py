"""Registration with the core."""
