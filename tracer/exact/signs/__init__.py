"""The sign of an expression or of a quadratic form, and bounds on them."""
