"""Figures. They alone use floats, for coordinates."""
