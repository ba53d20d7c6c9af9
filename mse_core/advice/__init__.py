"""Real advice from a real table, with the rule that was simulated."""
