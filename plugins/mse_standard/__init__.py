"""General statistics and reference procedures."""
