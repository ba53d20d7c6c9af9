"""The age-structured model, and the stock that it projects."""
