"""LaTeX, tables, source code, plots and files."""
