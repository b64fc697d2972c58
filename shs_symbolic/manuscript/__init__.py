"""Checking the equations of a user's manuscript, straight from its LaTeX. TeX is never run."""
