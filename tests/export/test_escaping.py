"""Users' text stays text in everything that is written."""

import csv
import io
import json
import string

import pytest

import shs_symbolic as shs
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.tables.cells import Table
from shs_symbolic.export.tables.formats import rendered
from typesetting import overfull_lines

AWKWARD = ["=1+2", "a | b", r"\undefinedmacro{x}", "[1]", "<b>*η*</b>", "two\nlines", string.punctuation, "漢"]
TABLE = Table("t", r"50% & \more", ["claim", "n"], [[text, 1] for text in AWKWARD])


def test_latex(tmp_path):
    assert overfull_lines(rendered([TABLE], "latex", Page(), standalone=True), tmp_path) == []


def test_csv_has_no_spreadsheet_formula():
    cells = [row[0] for row in csv.reader(io.StringIO(rendered([TABLE], "csv", Page())))]
    assert cells[1:3] == ["'=1+2", "a | b"] and len(cells) == len(AWKWARD) + 1


def test_markdown_keeps_its_rows_and_columns():
    rows = [line for line in rendered([TABLE], "markdown", Page()).splitlines() if line.startswith("|")]
    assert len(rows) == len(AWKWARD) + 2 and r"| \<b\>\*η\*\</b\> | 1 |" in rows and r"| a \| b | 1 |" in rows


def test_json():
    assert json.loads(rendered([TABLE], "json", Page()))[2]["claim"] == AWKWARD[2]


@pytest.mark.parametrize("language, mark", [("python", "#"), ("c", "//"), ("fortran", "!"), ("mathematica", "(*")])
def test_a_protocol_stays_inside_the_comment_of_source_code(language, mark):
    header, _, _ = shs.source_code("b4", language, route="mu", protocol="(2*xi\n- 1)\n**3").partition("\n\n")
    assert "xi" in header and all(line.startswith(mark) for line in header.splitlines())
