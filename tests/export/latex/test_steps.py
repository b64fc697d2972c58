"""Steps and records: our notation in a terminal, and mathematics or a table in a notebook."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

import shs_symbolic as shs
from shs_symbolic import eta
from shs_symbolic.export.latex.steps import show, show_formula, show_table


def steps():
    show("beta mu_ex", -6 * eta / (eta - 1))
    show_formula("L2", where=True)
    show_table("Title", ["route", "eta_c"], [["mu-A", 0.25]], digits=3)
    show(shs.critical_point("c", digits=4))


@pytest.fixture
def notebook(monkeypatch):
    """A stand-in for IPython, which gathers what is displayed."""
    shown = []
    display = SimpleNamespace(display=lambda bundle, raw: shown.append(bundle))
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: True, display=display))
    return shown


def test_in_a_terminal(capsys):
    """The critical point is that of Table IV."""
    steps()
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "beta mu_ex = 6*eta/(1 - eta)" and lines[2] == "where" and lines[-2].split() == ["mu-A", "0.250"]
    assert lines[-1] == "eta = 0.1213, alpha = 0.8536, tau = 0.09763, rho = 0.2317"


def test_in_a_notebook(notebook, capsys):
    steps()
    equation, formula, table, record = notebook
    assert "\\beta \\mu_{\\mathrm{ex}}&=\\frac{6 \\eta}{1-\\eta}\n\\end{align*}" in equation["text/latex"]
    assert "\n\nwhere\n\n" in formula["text/latex"]
    assert r"| $\mu_{\mathrm{A}}$ | 0.250 |" in table["text/markdown"]
    assert "<th>&eta;</th>" in record["text/html"] and ">0.1213<" in record["text/html"]
    assert capsys.readouterr().out == ""


def test_a_record_keeps_text_as_text():
    html = shs.Verdict("undecided", "<b>1 < 2</b>")._repr_html_()
    assert "&lt;b&gt;1 &lt; 2&lt;/b&gt;" in html and "state" not in html


def test_a_long_curve_shows_as_columns_and_is_cut():
    html = shs.Phases(*np.arange(120.0).reshape(4, 30))._repr_html_()
    assert "&eta;<sub>gas</sub>" in html and "<td>0.0</td><td>30.0</td><td>60.0</td><td>90.0</td>" in html
    assert "<td>20.0</td>" not in html and "and 10 more" in html
