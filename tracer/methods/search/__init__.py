"""Direct search, which uses only the values of f."""
