"""LaTeX mathematics, read as it prints. What the symbols mean is left to a notation."""
