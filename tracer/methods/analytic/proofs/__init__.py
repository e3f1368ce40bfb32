"""The arguments that settle a candidate, an optimum or a convexity."""
