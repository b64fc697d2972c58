"""The released import path of ``integrate_rational``, which copies of the derivations use."""

from shs_symbolic.algebra.integration import integrate_rational

__all__ = ["integrate_rational"]
