"""One folder for each kind of output, and what they share: safe text and safe files."""
