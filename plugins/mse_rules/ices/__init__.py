"""The ICES rules for stocks with an index and no assessment (category 3)."""
