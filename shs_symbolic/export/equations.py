"""The released import path of ``named_display``, which copies of the derivations use."""

from shs_symbolic.export.latex.equations import named_display

__all__ = ["named_display"]
