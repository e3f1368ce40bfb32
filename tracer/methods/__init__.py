"""The algorithms. A module that defines `METHOD` in a subpackage is registered by that alone."""
