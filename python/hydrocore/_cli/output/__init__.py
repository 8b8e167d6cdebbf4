"""The forms in which findings are shown and saved."""
