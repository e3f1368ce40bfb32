"""Methods of feasible directions, for linear constraints."""
