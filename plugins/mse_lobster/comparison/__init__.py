"""Our models set against the figures that others have published."""
