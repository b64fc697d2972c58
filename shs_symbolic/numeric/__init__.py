"""Numbers: states, critical points, coexistence and structure."""
