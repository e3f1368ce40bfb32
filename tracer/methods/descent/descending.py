"""The name under which release 96cd73f told users' own methods to import these."""

from tracer.methods.descent.iteration.loop import KEYS, QUESTIONS, STOPPING, Iterate, descend

__all__ = ["KEYS", "QUESTIONS", "STOPPING", "Iterate", "descend"]
