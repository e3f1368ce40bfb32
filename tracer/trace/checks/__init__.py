"""Checks a result against the user's own problem. Nothing here shares logic with a method, on purpose."""
