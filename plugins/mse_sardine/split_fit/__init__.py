"""Fitting the curve of west share on west biomass / TAC to past catches."""
