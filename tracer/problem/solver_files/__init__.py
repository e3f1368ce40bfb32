"""The files of solvers: CPLEX LP and MPS."""
