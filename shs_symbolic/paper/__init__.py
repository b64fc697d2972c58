"""The tables, figures, identities and audit of Rohrmann and Santos, arXiv:1401.3549."""
