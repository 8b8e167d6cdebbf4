"""Reference values and plain twins of the kernels. Nothing here calls hydrocore's numerics."""
