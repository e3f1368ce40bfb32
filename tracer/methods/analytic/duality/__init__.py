"""The Lagrangian dual function, and its maximum."""
