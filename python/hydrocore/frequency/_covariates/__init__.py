"""Fits whose parameters change with covariates."""
