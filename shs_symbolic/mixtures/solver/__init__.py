"""The root of the coupled quadratics, and the theory's expressions on it, as matrices in each arithmetic."""
