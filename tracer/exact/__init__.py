"""Exact numbers, linear algebra, functions and the line search. Each larger job has a subfolder."""
