"""Families of distributions and their functions."""
