"""Distributions that the user defines, in Python on SciPy."""
