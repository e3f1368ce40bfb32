"""Proofs that a function or a constraint is convex."""
