"""A value as it was written, and whether it is that of a run."""
