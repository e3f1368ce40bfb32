"""Descent methods, which follow the derivatives of f."""
