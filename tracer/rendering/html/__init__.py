"""The HTML back end: the same templates, with MathML and SVG."""
