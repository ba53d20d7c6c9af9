"""General management procedures, and those that wrap another."""

__all__: list[str] = []
