"""Matches answers to the steps of a run, and finds the reading with the fewest mistakes."""
