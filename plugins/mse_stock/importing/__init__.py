"""Reading an assessment into a stock, and checking the result against the assessment."""
