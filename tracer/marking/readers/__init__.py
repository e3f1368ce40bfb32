"""A reader for each shape of work that a method may declare."""
