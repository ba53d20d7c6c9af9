"""The closed loop, and the planning and running of its batches."""
