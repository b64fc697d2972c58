"""Exact expansions in density and in stickiness."""
