"""Judges each answer, against the true run and against the student's own."""
