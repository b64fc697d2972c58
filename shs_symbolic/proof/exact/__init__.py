"""The exact argument behind a proof. ``argument`` is the way in, and ``tower`` the arithmetic under it all."""
