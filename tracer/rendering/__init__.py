"""From a trace to LaTeX, PDF and text."""
