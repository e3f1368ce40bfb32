"""Simplex tableaux and dictionaries, in any layout and with any names."""
