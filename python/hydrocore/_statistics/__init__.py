"""Statistics of a sample."""
