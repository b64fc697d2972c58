"""Thermodynamics at a state. A new thermodynamic observable is a function in ``quantities``."""
