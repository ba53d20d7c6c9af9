"""A stock without ages, for those who have only catch and an index."""
