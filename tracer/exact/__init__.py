"""Exact numbers, linear algebra, real roots and the line search."""
