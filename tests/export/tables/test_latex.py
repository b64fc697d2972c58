"""However a table is laid out in LaTeX, it holds every cell."""

import re

import pytest

from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.tables.cells import Figure, Table
from shs_symbolic.export.tables.latex import latex_table


@pytest.mark.parametrize("rows, columns", [(3, 3), (100, 3), (5, 20), (50, 20)])
def test_a_table_that_is_split_loses_no_cell(rows, columns):
    cells = [[f"row{i}", *(Figure(f"{i + 1}.{j:03}") for j in range(columns))] for i in range(rows)]
    source = latex_table(Table("t", "Title", ["name"] * (columns + 1), cells), Page())
    assert sorted(re.findall(r"\$(.*?)\$", source)) == sorted(cell.text for row in cells for cell in row[1:])


def test_an_exponent_becomes_a_power_of_ten():
    assert Figure("-1.5e-20").latex == r"-1.5\times10^{-20}"


def test_table_III_stays_whole_across_two_columns(run):
    """The two terms of its last cell are those of the paper."""
    source = run("tables", "III", "--format", "latex", "--columns", 2).out
    assert source.count(r"\begin{tabular}") == 1
    assert r"+26566 \eta^{2}-15967 \eta^{3})}{80 (1-\eta)^{4}}\\-\frac{28917 \ln(1-\eta)}{40 \eta}" in source
