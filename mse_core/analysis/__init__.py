"""From simulations to a decision: estimates, their errors, comparisons, tuning and regret."""
