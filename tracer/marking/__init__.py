"""Marks hand calculations by running the methods again with the student's values."""
