"""Tables in LaTeX. One that is too wide or too long is split, and one whose cells are too wide becomes a list."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shs_symbolic.export.escaping import latex_text, one_line
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.latex.equations import Equation
from shs_symbolic.export.latex.expressions import written
from shs_symbolic.export.latex.nodes import Atom, Sum
from shs_symbolic.export.latex.prose import typeset
from shs_symbolic.export.latex.widths import width
from shs_symbolic.export.tables.cells import Cell, Figure, Formula, Table

_ROWS = 36
_SMALL = 0.93
_PADDING = 0.9
_LETTER = 0.56


@dataclass(frozen=True)
class _Stack(Atom):
    """A formula with each of its terms on a line."""

    size: float = 0


def _stacked(cell: Cell) -> Cell:
    if not isinstance(cell, Formula):
        return cell
    node = written(cell.expression)
    lines = node.cut(math.inf) if isinstance(node, Sum) and node.is_tall else [node.latex]
    body = r"\\".join(lines)
    return _Stack(cell.text, rf"\begin{{aligned}}{body}\end{{aligned}}", size=max(map(width, lines)))


def _cell(cell: Cell) -> str:
    if cell is None or isinstance(cell, str | int):
        return latex_text("" if cell is None else str(cell))
    return f"${cell.latex}$"


def _width(cell: Cell) -> float:
    size = _LETTER * len(str(cell or "")) if cell is None or isinstance(cell, str | int) else width(cell.latex)
    return _SMALL * (cell.size if isinstance(cell, _Stack) else size) + _PADDING


def _widths(table: Table) -> list[float]:
    return [max(map(_width, column)) for column in zip(table.columns, *table.rows, strict=True)]


def _column_groups(widths: list[float], room: float) -> list[list[int]]:
    """The first column is repeated in each group."""
    groups = [[0]]
    for index in range(1, len(widths)):
        if sum(widths[i] for i in groups[-1]) + widths[index] > room:
            groups.append([0])
        groups[-1].append(index)
    return groups


def _tabulars(table: Table, groups: list[list[int]]) -> Iterator[str]:
    tall = any(isinstance(cell, Formula) and r"\frac" in cell.latex for row in table.rows for cell in row)
    stacked = any(isinstance(cell, _Stack) for row in table.rows for cell in row)
    step = _ROWS // 3 if stacked else _ROWS // 2 if tall else _ROWS
    for start in range(0, max(1, len(table.rows)), step):
        rows = table.with_heading(slice(start, start + step))
        for group in groups:
            head, *body = (" & ".join(_cell(row[i]) for i in group) + r" \\" for row in rows)
            body = [rf"\noalign{{\smallskip}}{row}\noalign{{\smallskip}}" for row in body] if stacked else body
            stretch = r"\renewcommand{\arraystretch}{1.7}" * tall
            lines = [
                rf"\small\setlength{{\tabcolsep}}{{4pt}}{stretch}",
                rf"\begin{{tabular}}{{l{'r' * (len(group) - 1)}}}",
                r"\hline\hline",
                head,
                r"\hline",
            ]
            yield "\n".join([*lines, *body, r"\hline\hline", r"\end{tabular}"])


def _ragged(text: str) -> str:
    return rf"{{\raggedright\noindent {text}\par}}"


def _records(table: Table, page: Page) -> Iterator[str]:
    for first, *others in table.rows:
        fields, displays = [], []
        for column, cell in zip(table.columns[1:], others, strict=True):
            if isinstance(cell, Formula):
                label = cell.label or (column if isinstance(column, Atom) else None)
                displays.append(Equation(label, cell.expression).latex(page.room))
            elif cell is not None:
                fields.append(f"{_cell(column)}: {latex_text(cell.text) if isinstance(cell, Figure) else _cell(cell)}")
        heading = latex_text(first.text) if isinstance(first, Atom | Figure | Formula) else _cell(first)
        heading = f"{_cell(table.columns[0])} = {heading}" if isinstance(first, Figure | int) else heading
        opening = rf"\smallskip{{\raggedright\noindent\textbf{{{heading}}}\quad {'; '.join(fields)}"
        yield "\n".join([opening, *displays]) + r"\par}"


def latex_table(table: Table, page: Page, floating: bool = True) -> str:
    """A table as LaTeX: in a float if it fits a page and ``floating`` is set, and otherwise in the running text."""
    title, notes = typeset(table.title), [typeset(note) for note in table.notes]
    if table.display and floating:  # a manuscript has its own words around a formula
        return "\n".join([f"% {one_line(table.title)}", table.display.latex(page.room), *map(_ragged, notes)])
    if table.display:
        return "\n".join([_ragged(f"{title}\n{table.display.latex(page.room)}"), *map(_ragged, notes)])
    widths, widest = _widths(table), page.float_room if floating else page.room
    if sum(widths) > widest:  # it may stay whole, with its formulas on several lines
        stacked = replace(table, rows=[list(map(_stacked, row)) for row in table.rows])
        if sum(_widths(stacked)) <= widest and len(table.rows) <= _ROWS // 3:
            table, widths = stacked, _widths(stacked)
    for room in [page.float_room] * floating + [page.room]:
        if widths[0] + max(widths[1:], default=0) > room:
            continue
        groups = _column_groups(widths, room)
        if room == page.room:
            blocks = [f"\\begin{{center}}\n{tabular}\n\\end{{center}}" for tabular in _tabulars(table, groups)]
            first = "\n".join([r"\par\medskip\noindent\begin{minipage}{\linewidth}", _ragged(title), blocks[0]])
            return "\n".join([first + r"\end{minipage}\par\medskip", *blocks[1:], *map(_ragged, notes)])
        if (len(table.rows) + 2) * len(groups) <= _ROWS:
            body = "\n\n\\medskip\n".join(_tabulars(table, groups))
            caption = " ".join([title.removeprefix(f"Table {table.name}. ") + ".", *notes])  # the float has a number
            return f"\\begin{{table*}}\n\\caption{{\\raggedright {caption}}}\n\\centering\n{body}\n\\end{{table*}}"
    return "\n".join([rf"\medskip{_ragged(title)}", *_records(table, page), r"\smallskip", *map(_ragged, notes)])
