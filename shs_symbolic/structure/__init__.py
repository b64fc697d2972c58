"""S(q) and g(r)."""
