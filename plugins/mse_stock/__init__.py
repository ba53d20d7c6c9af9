"""Any stock: an age-structured model, importers for assessments, and reference points."""

__all__: list[str] = []
