"""The physics, written once as SymPy expressions."""
