"""The main job."""

import csv

import pytest

from shs_symbolic.paper import report
from typesetting import overfull_lines


def test_it_prints_the_tables_and_writes_everything(run, tmp_path):
    done, folder = run("reproduce"), tmp_path / "results"
    assert done.status == 0 and all(f"Table {name}." in done.out for name in ("I", "II", "III", "IV"))
    tables = ["table_I", "table_II", "table_III", "table_IV", "identities", "audit"]
    expected = {f"{name}.{suffix}" for name in tables for suffix in ("txt", "md", "tex", "csv", "json")}
    expected |= {f"figure_{number}.{suffix}" for number in range(1, 8) for suffix in ("pdf", "png", "csv")}
    assert {path.name for path in folder.iterdir()} - {"report.pdf"} == expected | {"report.tex"}
    assert (folder / "report.pdf").exists() != ("not made into a PDF" in done.err)

    pressures = csv.reader((folder / "figure_6.csv").read_text().splitlines())
    assert ["v tau=0.15", "0.3", "0.15737"] in pressures  # 0.3 times Z = 0.524565 of tests/reference.py
    points = csv.reader((folder / "figure_7.csv").read_text().splitlines())
    assert [row for row in points if "MC" in row[0]] == [["MC critical point", "0.266", "0.1133"]]  # Table IV

    assert overfull_lines((folder / "report.tex").read_text(), folder) == []
    assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")


def test_without_tex_there_is_a_reason(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "no TeX engine" in report.compile_pdf(tmp_path / "report.tex")


@pytest.mark.parametrize("columns", [1, 2])
def test_the_figures_go_into_a_manuscript(run, tmp_path, columns):
    done = run("figures", 1, 4, "--out", ".", "--format", "latex", "--standalone", "--columns", columns)
    assert overfull_lines(done.out, tmp_path) == []


def test_captions_follow_the_routes_that_are_drawn(run):
    assert "Carnahan" in run("figures", 2, "--route", "e").out
    done = run("figures", 7, "--route", "e,c", "--reference", "v")
    assert done.status == 0 and "e[v] has no critical point" in done.err
    assert "Carnahan" not in done.out and "ZS" not in done.out
