"""Results as plain tables, for other programs."""
