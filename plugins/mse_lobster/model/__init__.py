"""The three-area operating model."""
