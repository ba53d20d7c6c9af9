"""What to evaluate: as objects, and as a TOML file."""
