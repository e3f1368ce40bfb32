"""Reads work on a transportation problem, whose values belong to the cells and the lines of one table."""
