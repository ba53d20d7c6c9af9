"""A surplus production model, fitted to many data sets at once."""
