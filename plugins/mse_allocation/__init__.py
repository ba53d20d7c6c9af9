"""Allocation options i to iv, and the hypotheses on how one TAC is split."""
