"""How records show in a notebook. It is HTML, which needs no renderer of mathematics, and keeps text as text."""

from dataclasses import fields
from html import escape
from typing import Any

_GREEK = {"eta": "&eta;", "alpha": "&alpha;", "tau": "&tau;", "rho": "&rho;", "xi": "&xi;"}
_MOST_ROWS = 20


def _heading(name: str) -> str:
    letter, _, subscript = name.partition("_")
    if letter not in _GREEK:
        return escape(name.replace("_", " "))
    return _GREEK[letter] + f"<sub>{escape(subscript)}</sub>" * bool(subscript)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{_heading(str(name))} = {_value(each)}" for name, each in value.items())
    if isinstance(value, tuple | list):
        return ", ".join(map(_value, value))
    return escape(str(value))


def _row(*cells: str) -> str:
    return f"<tr>{''.join(cells)}</tr>"


class Record:
    """A base for the dataclasses that are results. Fields that are arrays of one shape show as columns."""

    def _shown(self: Any) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.repr}
        return {name: value for name, value in values.items() if value is not None}

    def _plain_text(self) -> str:
        if type(self).__str__ is not object.__str__:
            return str(self)
        return ", ".join(f"{name} = {value}" for name, value in self._shown().items())

    def _repr_html_(self) -> str:
        shown = self._shown()
        shapes = {getattr(value, "shape", ()) for value in shown.values()}
        if len(shapes) == 1 and () not in shapes:
            points = list(zip(*(value.flat for value in shown.values()), strict=True))
            rows = [_row(*(f"<td>{_value(value)}</td>" for value in point)) for point in points[:_MOST_ROWS]]
            rows.insert(0, _row(*(f"<th>{_heading(name)}</th>" for name in shown)))
            if len(points) > _MOST_ROWS:
                rows.append(_row(f'<td colspan="{len(shown)}">and {len(points) - _MOST_ROWS} more</td>'))
        else:
            cell = '<th>{}</th><td style="text-align: left">{}</td>'.format
            rows = [_row(cell(_heading(name), _value(value))) for name, value in shown.items()]
        return f"<table><caption>{type(self).__name__}</caption>{''.join(rows)}</table>"
