"""A page in the browser that simulates again as its user changes the scenario."""
