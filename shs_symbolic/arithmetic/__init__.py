"""Numbers that know their error: balls, precision, quadrature and roots. No physics."""
