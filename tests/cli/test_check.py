"""The equations are Eqs. (4.6) and (D7), the second with a misprint."""

import csv
import io
import json

import pytest

RIGHT, WRONG, UNKNOWN = r"\[b_2=4-12\alpha\]", r"\[y(1)=\frac{L_2}{\alpha^2}\label{a}\]", r"\[E=mc^2\]"


@pytest.fixture
def check(run, tmp_path):
    def command(lines, *options):
        (tmp_path / "a.tex").write_text("\n".join(lines))
        return run("check", "a.tex", *options)

    return command


def test_text_has_a_line_for_each_equation_with_the_refuted_first(check):
    done = check([UNKNOWN, RIGHT, WRONG])
    first, suggestion, *others, count = done.out.splitlines()
    assert first.startswith("a.tex:3: refuted [a]: the exponent 2 should be 1")
    assert suggestion == r"    y(1)=\frac{L_2}{\alpha}"
    assert [line.split(": ")[:2] for line in others] == [["a.tex:2", "proved"], ["a.tex:1", "skipped"]]
    assert (count, done.status, done.err) == ("1 refuted, 0 undecided, 1 proved, 0 definition, 1 skipped", 1, "")


def test_json_and_csv_have_the_same_fields(check):
    records = json.loads(check([RIGHT, WRONG], "--format", "json").out)
    assert [list(record) for record in records] == [
        ["file", "line", "label", "source", "status", "reason", "suggestion"]
    ] * 2
    assert [(each["line"], each["label"], each["suggestion"] is None) for each in records] == [
        (1, None, True),
        (2, "a", False),
    ]
    rows = list(csv.DictReader(io.StringIO(check([RIGHT, WRONG], "--format", "csv").out)))
    assert rows[0]["suggestion"] == records[1]["suggestion"]


@pytest.mark.parametrize("lines, status", [([RIGHT, UNKNOWN], 0), ([RIGHT, WRONG], 1), ([UNKNOWN], 1), ([], 1)])
def test_the_exit_status(check, lines, status):
    done = check(lines)
    assert done.status == status and ("no equation could be checked" in done.err) == (RIGHT not in lines)


def test_let_may_be_repeated(check):
    lines = [r"\[B=4-1/T\]"]
    assert (check(lines).status, check(lines, "--let", "B=b2", "--let", "T=tau").status) == (1, 0)


def test_a_missing_file_is_bad_input(run):
    assert run("check", "none.tex") == (2, "", "error: cannot read 'none.tex': No such file or directory\n")
