"""Fitting the sardine and anchovy models to the series of an assessment."""
