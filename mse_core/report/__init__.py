"""The report: one HTML file, made from stored results alone."""
