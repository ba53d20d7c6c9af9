"""Assessments kept as tables by year and age, as in ICES and FLR."""
