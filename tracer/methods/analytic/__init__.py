"""Optimality conditions solved exactly, and the other exercises that have no iteration."""
