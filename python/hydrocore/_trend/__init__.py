"""Tests for trends and jumps."""
