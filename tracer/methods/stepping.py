"""The name under which release 96cd73f told users' own methods to import these."""

from tracer.methods.start_and_stop import arrive, start_of

__all__ = ["arrive", "start_of"]
