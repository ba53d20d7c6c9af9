"""Fitting the three-area model to catches and indices."""
