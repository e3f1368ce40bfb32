"""The arguments that prove the limit of a sequence."""
