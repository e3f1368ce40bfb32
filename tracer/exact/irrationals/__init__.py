"""The numbers that are not rational: how each kind is held, enclosed and shown to be zero."""
