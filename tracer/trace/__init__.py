"""The record of a run: quantities, steps, the recorder and certificates."""
