"""Opening saved results, of every format."""
