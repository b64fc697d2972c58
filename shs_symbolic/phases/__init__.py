"""Critical points, coexistence and the spinodal."""
