"""Procedures that wrap another: any rule can be held for years, limited or split by area."""
