"""Marks a branch-and-bound tree, whichever valid one the student has grown."""
