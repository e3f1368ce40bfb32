"""The LaTeX of pasted prose. It is understood here, and none of it reaches TeX as it was typed."""
