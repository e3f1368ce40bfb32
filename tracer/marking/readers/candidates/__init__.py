"""Reads an analytic solution, whose answers are sets of points."""
