"""Displayed equations, with the "where" lines that define their names."""

from dataclasses import dataclass

import sympy as sp

from shs_symbolic.algebra.integration import Arc
from shs_symbolic.catalogue import lookup
from shs_symbolic.export.latex.expressions import written
from shs_symbolic.export.latex.nodes import NEW_LINE, Atom, Node
from shs_symbolic.export.latex.widths import width

_LINES_IN_ONE_DISPLAY = 150  # TeX holds a whole display in memory
_LINES_ON_ONE_PAGE = 8


@dataclass(frozen=True)
class Equation:
    """``left`` may be None, for an expression on its own."""

    left: Node | None
    right: sp.Expr
    remark: str = ""

    @property
    def text(self) -> str:
        sides = [self.left.text] if self.left else []
        return ", ".join(filter(None, [" = ".join([*sides, written(self.right).text]), self.remark]))

    def on_one_line(self) -> str:
        return "=".join(side.latex for side in (self.left, written(self.right)) if side)

    def _rows(self, room: float) -> list[str]:
        left, sign = (self.left.latex, "=") if self.left else ("", "")
        right = written(self.right)
        if width(left) > room / 3 and width(self.on_one_line()) > room - 1:  # the left side gets its own line
            return [f"&{left}{sign}", *(rf"&\quad{{}}{line}" for line in _filled(right, room - 1.5))]
        first, *others = _filled(right, room - width(left + "=") - 1)
        return [f"{left}&{sign}{first}", *(rf"&\quad{{}}{line}" for line in others)]

    def aligned(self, room: float) -> str:
        """Mathematics for the cell of a table, broken to ``room`` ems."""
        return "$\\begin{aligned}[t]" + "\\\\\n".join(self._rows(room)) + "\\end{aligned}$"

    def latex(self, room: float) -> str:
        """One ``align`` environment with one number, broken to ``room`` ems."""
        rows = self._rows(room)
        displays = []
        for first in range(0, len(rows), _LINES_IN_ONE_DISPLAY):
            body = " \\nonumber\\\\\n".join(rows[first : first + _LINES_IN_ONE_DISPLAY])
            body += r" \nonumber" * (first + _LINES_IN_ONE_DISPLAY < len(rows))
            displays.append(f"\\begin{{align}}\n{body}\n\\end{{align}}")
        joined = "\n".join(displays) + (f"\n({self.remark})" if self.remark else "")
        return f"{{\\allowdisplaybreaks\n{joined}}}" if len(rows) > _LINES_ON_ONE_PAGE else joined


def _filled(node: Node, room: float) -> list[str]:
    lines: list[str] = []
    used = room + 1
    for piece in node.pieces(room):
        size = width(piece)
        if used + size > room or lines[-1].endswith(r"\cdots") or piece.startswith(NEW_LINE):
            lines.append(piece.lstrip(NEW_LINE))
            used = size
        else:
            lines[-1] += piece if piece[0] in "+-" else f" {piece}"
            used += size
    return lines


@dataclass(frozen=True)
class Display:
    """Equations, then the definitions of what they hold, then their values where they are 0/0."""

    main: tuple[Equation, ...]
    where: tuple[Equation, ...] = ()
    limits: tuple[Equation, ...] = ()

    def _parts(self) -> list[tuple[str, tuple[Equation, ...]]]:
        parts = [("", self.main), ("where", self.where), ("and, where that is 0/0,", self.limits)]
        return [(word, equations) for word, equations in parts if equations]

    @property
    def text(self) -> str:
        lines = []
        for word, equations in self._parts():
            lines += [word] * bool(word) + ["  " * bool(word) + equation.text for equation in equations]
        return "\n".join(lines)

    def latex(self, room: float) -> str:
        return "\n".join(
            line for word, part in self._parts() for line in (word, *(e.latex(room) for e in part)) if line
        )


def arc_definition() -> Equation:
    discriminant, end, u = sp.symbols("D t u")
    integral = sp.Integral(1 / (1 + discriminant * u**2), (u, 0, end))
    return Equation(written(Arc(discriminant, end)), integral, "a principal value if it passes a pole")


def _lines(name: str, protocol: object) -> list[Equation]:
    """A formula, and then the abbreviations that are its own."""
    defined = lookup.abbreviated(name, protocol)
    meanings = {sp.Symbol(name): defined.expression, **defined.where}
    return [Equation(written(symbol), lookup.with_protocol(value, protocol)) for symbol, value in meanings.items()]


def definitions(*expressions: sp.Expr, protocol: object = None) -> tuple[Equation, ...]:
    """The "where" lines of some expressions: each name before those that it rests on."""
    lines = [line for name in reversed(lookup.dependencies(*expressions)) for line in _lines(name, protocol)]
    has_arc = any(expression.has(Arc) for expression in (*expressions, *(line.right for line in lines)))
    return (*lines, *[arc_definition()] * has_arc)


def named_display(name: str, protocol: object = None, with_definitions: bool = True) -> Display:
    """A formula of the catalogue. Its own abbreviations come with it, with or without the definitions of its names."""
    main, *own = _lines(name, lookup.checked_protocol(name, protocol))
    limits, left = [], written(sp.Symbol(name))
    for (symbol, value), limit in lookup.abbreviated(name, protocol).limits.items():
        place = written(symbol)
        at = Atom(f"{name} at {place.text} = {value}", rf"{left.latex}\big|_{{{place.latex}={value}}}")
        limits.append(Equation(at, lookup.with_protocol(limit, protocol)))
    used = (equation.right for equation in (main, *own, *limits))
    return Display((main,), (*own, *(definitions(*used, protocol=protocol) if with_definitions else ())), tuple(limits))
