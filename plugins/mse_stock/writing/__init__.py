"""What a command leaves for any model of a stock: a scenario and a page of checks."""
