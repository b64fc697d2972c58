"""Tables as text, Markdown, LaTeX, CSV and JSON."""

import csv
import io
import json
from collections.abc import Sequence

from shs_symbolic.export.escaping import csv_text, markdown_text, one_line
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.tables.cells import Cell, Figure, Formula, Table
from shs_symbolic.export.tables.latex import latex_table

EXTENSIONS = {"text": "txt", "markdown": "md", "latex": "tex", "csv": "csv", "json": "json"}

_WIDEST_TEXT_CELL = 60


def _plain(cell: Cell) -> str:
    return "" if cell is None else one_line(str(cell)) if isinstance(cell, str | int) else cell.text


def _text(table: Table) -> str:
    grid = [list(map(_plain, row)) for row in table.with_heading()]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    if table.display:
        lines = [table.display.text]
    elif max(widths[:-1], default=0) > _WIDEST_TEXT_CELL:
        lines = []
        for first, *cells in grid[1:]:
            lines += [first, *(f"  {name}: {cell}" for name, cell in zip(grid[0][1:], cells, strict=True) if cell)]
    else:
        numeric = [any(isinstance(row[index], Figure) for row in table.rows) for index in range(len(widths))]
        grid.insert(1, ["-" * min(size, _WIDEST_TEXT_CELL) for size in widths])
        aligned = (zip(row, widths, numeric, strict=True) for row in grid)
        lines = ["  ".join(c.rjust(n) if right else c.ljust(n) for c, n, right in row).rstrip() for row in aligned]
    return "\n".join([one_line(table.title), *lines, *table.notes])


def _markdown_cell(cell: Cell) -> str:
    if cell is None or isinstance(cell, str | int):
        return markdown_text(_plain(cell))
    return cell.text if isinstance(cell, Figure) else "$" + cell.latex.replace("|", r"\vert ") + "$"


def _markdown(table: Table) -> str:
    if table.display:
        body = f"```\n{table.display.text}\n```"
    else:
        rows = [list(map(_markdown_cell, row)) for row in table.with_heading()]
        rows.insert(1, ["---"] * len(table.columns))
        body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join([f"**{markdown_text(table.title)}**", body, *map(markdown_text, table.notes)])


def _is_text(cell: Cell) -> bool:
    """Anything but a decimal or a fraction, which programs must be able to read as a number."""
    return not (isinstance(cell, Figure | int) or (isinstance(cell, Formula) and cell.expression.is_Rational))


def _csv(table: Table) -> str:
    stream = io.StringIO()
    rows = table.with_heading()
    csv.writer(stream, lineterminator="\n").writerows(
        [csv_text(_plain(cell)) if _is_text(cell) else _plain(cell) for cell in row] for row in rows
    )
    return stream.getvalue().rstrip("\n")


def _records(table: Table) -> list[dict[str, str | int | None]]:
    """Numbers are strings, since a JSON reader would cut them to a double."""
    keys = list(map(_plain, table.columns))
    cells = ([cell if cell is None or isinstance(cell, int) else _plain(cell) for cell in row] for row in table.rows)
    return [dict(zip(keys, row, strict=True)) for row in cells]


def rendered(tables: Sequence[Table], form: str, page: Page, *, standalone: bool = False, keyed: bool = False) -> str:
    """Tables in a format. JSON is a list of rows; with ``keyed``, an object with such a list for each name."""
    if form == "json":
        data = {table.name: _records(table) for table in tables}
        return json.dumps(data if keyed else data[tables[0].name], indent=2)
    if form == "latex":
        body = "\n\n".join(latex_table(table, page, floating=not standalone) for table in tables)
        return page.document(body) if standalone else body
    return "\n\n".join(map({"text": _text, "markdown": _markdown, "csv": _csv}[form], tables))
