"""Moved to ``identities.mixtures``."""

from shs_symbolic.paper.identities.mixtures import identities

__all__ = ["identities"]
