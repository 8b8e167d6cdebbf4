"""Objectives, and the calibration of models."""
