"""The dictionary in which a series is returned."""

from typing import Any

import sympy as sp


class Coefficients(dict[int, Any]):
    """{order: coefficient}. Jupyter shows it as mathematics."""

    def __init__(self, letter: str, coefficients: dict[int, Any]) -> None:
        super().__init__(coefficients)
        self._letter = letter

    def _repr_latex_(self) -> str:
        values = (sp.latex(value.as_expr(), order="rev-lex", ln_notation=True) for value in self.values())
        lines = r" \\ ".join(
            f"{self._letter}_{{{order}}} &= {value}" for order, value in zip(self, values, strict=True)
        )
        return rf"$$\begin{{aligned}} {lines} \end{{aligned}}$$"
