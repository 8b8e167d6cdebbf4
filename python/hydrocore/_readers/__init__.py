"""Readers of users' files. Each gives the right values or a `ReadError`, never a guess."""
