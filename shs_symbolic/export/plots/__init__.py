"""Plots, and their files."""
