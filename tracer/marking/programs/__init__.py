"""Programs that a student writes out: the model of a word problem, and a dual."""
