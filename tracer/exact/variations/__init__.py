"""How a function of one variable rises and falls, and where it is least."""
