"""Figures as files, and their curves as data."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from shs_symbolic.export.tables.cells import Cell, Figure, Table

_SIZE = (5.2, 3.9)  # inches


def drawn(draw: Callable[..., Any], panels: int = 1) -> Any:
    """A matplotlib Figure, made without pyplot so that no screen is needed. ``draw`` gets one Axes for each panel."""
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas(figsize=(_SIZE[0], _SIZE[1] * (1 + 0.55 * (panels - 1))), layout="constrained")
    draw(*canvas.subplots(panels, squeeze=False).ravel())
    return canvas


def save(canvas: Any, path: Path) -> None:
    """The format follows the suffix. A PDF carries no date, so that the same figure gives the same file."""
    canvas.savefig(path, dpi=150, **({"metadata": {"CreationDate": None}} if path.suffix == ".pdf" else {}))


def curve_data(canvas: Any, digits: int) -> Table:
    """Every curve, one row for each point."""
    rows: list[list[Cell]] = [
        [line.get_gid(), *(None if np.isnan(value) else Figure(f"{value:.{digits}g}") for value in point)]
        for axes in canvas.axes
        for line in axes.lines
        if line.get_gid()
        for point in line.get_xydata()
    ]
    return Table("data", "Curves", ["curve", "x", "y"], rows)
