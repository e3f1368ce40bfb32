"""Exam variants: different problems, the same difficulty, friendly numbers."""
