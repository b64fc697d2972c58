"""Formulas as source code. A new language is a writer in ``languages``."""
