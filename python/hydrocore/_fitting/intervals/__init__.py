"""Confidence limits for levels and parameters."""
