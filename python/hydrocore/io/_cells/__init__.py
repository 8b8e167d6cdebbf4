"""Whole columns of text as labels, dates and numbers."""
