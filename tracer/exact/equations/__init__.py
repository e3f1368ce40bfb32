"""Every real solution of an equation or of a system."""
