"""Frequency analysis at a site."""
