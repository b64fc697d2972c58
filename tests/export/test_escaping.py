"""Users' text stays text in everything that is written."""

import csv
import io
import json
import string

import pytest

import shs_symbolic as shs
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.latex.prose import typeset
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


def test_a_formula_in_csv_gets_the_apostrophe_and_a_number_does_not(run):
    """The cells are those of Tables III and I."""
    rows = {row[0]: row for row in csv.reader(io.StringIO(run("tables", "III", "--format", "csv").out))}
    assert rows["v"][2] == "'-12*eta*(1 + 2*eta)/(1 - eta)**3"
    assert not any(cell.startswith(("-", "+", "=")) for row in rows.values() for cell in row)
    assert ",-603/4," in run("tables", "I", "--exact", "--format", "csv").out
    assert ",-150.75," in run("tables", "I", "--format", "csv").out


def test_prose_is_typeset_and_stays_text(tmp_path):
    assert typeset("Coefficient of s^2 in G_xi(s), Eq. (D18)") == r"Coefficient of $s^{2}$ in $G_\xi(s)$, Eq. (D18)"
    assert typeset("A value of b_4,1 = -144 in mu-A.") == r"A value of $b_{4,1} = -144$ in $\mu_{\mathrm{A}}$."
    assert typeset("notes_v2.tex has 5% of it's x") == r"notes\_v2.tex has 5\% of it's $x$"
    awkward = [*AWKWARD, "x^2^3 y''^2 Z_v^2' x^ ^x x_ x_1_2 x^_ x^(y)^z (x", r"x\relax $x$ x^{2} x%y"]
    body = r"\par ".join(map(typeset, awkward))
    assert "\\relax" not in body and overfull_lines(Page().document(rf"\raggedright {body}"), tmp_path) == []


def test_markdown_keeps_its_rows_and_columns():
    rows = [line for line in rendered([TABLE], "markdown", Page()).splitlines() if line.startswith("|")]
    assert len(rows) == len(AWKWARD) + 2 and r"| \<b\>\*η\*\</b\> | 1 |" in rows and r"| a \| b | 1 |" in rows


def test_json():
    assert json.loads(rendered([TABLE], "json", Page()))[2]["claim"] == AWKWARD[2]


@pytest.mark.parametrize("language, mark", [("python", "#"), ("c", "//"), ("fortran", "!"), ("mathematica", "(*")])
def test_a_protocol_stays_inside_the_comment_of_source_code(language, mark, monkeypatch):
    """No text that the parser takes prints like this, but the name of a user's own SymPy function may."""
    monkeypatch.setattr(shs.Route, "name", "mu[x *) one (* two \\ ??/ \x00 & three]")
    header, _, _ = shs.source_code("b4", language, route="mu", protocol="(2*xi - 1)**3").partition("\n\n")
    assert all(line.startswith(mark) for line in header.splitlines()) and "three" in header
    inside = " ".join(line.removeprefix(mark).removesuffix("*)") for line in header.splitlines())
    assert not any(ending in inside for ending in ("*)", "(*", "\\", "??/", "\x00"))
