"""Reads the work on a matrix game."""
