"""The routes from the structure to the thermodynamics. A new route is a line in ``definitions``."""
