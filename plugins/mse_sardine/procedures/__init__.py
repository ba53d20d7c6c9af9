"""OMP-08, and the two-area candidates that are built on it."""
