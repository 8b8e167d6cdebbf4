"""Regional frequency analysis."""
