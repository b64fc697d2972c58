"""The report of ``shs reproduce``: formulas, tables, figures, identities and audit, in LaTeX and as a PDF."""

import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shs_symbolic.catalogue import lookup
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.latex.equations import Display, arc_definition
from shs_symbolic.export.tables.cells import Figure, Table
from shs_symbolic.export.tables.formulas import formula_table
from shs_symbolic.export.tables.latex import latex_table
from shs_symbolic.paper.figures import FIGURES, latex_figures
from shs_symbolic.theory.routes.definitions import Route

_ENGINES = ("pdflatex", "lualatex", "xelatex")
_TIME_LIMIT = 300

_OPENING = r"""\title{The sticky-hard-sphere fluid in the chemical-potential route}
\author{Derived by shs-symbolic}
\date{}
\maketitle
\noindent The theory is that of R.~D. Rohrmann and A.~Santos, arXiv:1401.3549. An equation number in the text, such as
Eq.~(D8), is the paper's. Results are derived from the premises, except where they are marked as quoted."""


def _numbers_apart(audit: Table) -> tuple[Table, Table]:
    """The numbers that agree fit a table. Formulas and differences need running text."""
    plain = [row for row in audit.rows if row[1] == "agrees" and isinstance(row[2], Figure)]
    numbers = [[where, printed, derived] for where, _, printed, derived, *_ in plain]
    rest = replace(audit, rows=[row for row in audit.rows if row not in plain])
    return rest, Table("numbers", "The numbers that agree", ["where", "printed", "derived"], numbers)


def report(tables: Sequence[Table], identities: Table, audit: Table, drawn: Sequence[Route] | None) -> str:
    page = Page(columns=1, text_width=47)

    def section(title: str, *parts: Table) -> list[str]:
        return [rf"\section{{{title}}}", *(latex_table(part, page, floating=False) for part in parts)]

    formulas = (formula_table(name, with_definitions=False) for name in lookup.formulas())
    body = [
        _OPENING,
        *section("Formulas", *formulas),
        "In these formulas\n" + Display((arc_definition(),)).latex(page.room),
        *section("Tables", *tables),
        r"\clearpage",
        *section("Figures"),
        latex_figures(list(FIGURES), drawn),
        r"\clearpage",
        *section("Identities", identities),
        *section("Audit", *_numbers_apart(audit)),
    ]
    return page.document(
        "\n\n".join(body), r"\usepackage{amsmath,graphicx}\usepackage[textwidth=480pt,vmargin=1in]{geometry}"
    )


def compile_pdf(source: Path) -> str | None:
    """Make the PDF beside a LaTeX file. If that cannot be done, the reason."""
    engine = next(filter(None, map(shutil.which, _ENGINES)), None)
    if engine is None:
        return f"no TeX engine ({', '.join(_ENGINES)}) is installed"
    command = [engine, "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", source.name]
    try:
        subprocess.run(
            command, cwd=source.parent, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIME_LIMIT, check=True
        )
    except (OSError, subprocess.SubprocessError):
        source.with_suffix(".pdf").unlink(missing_ok=True)
        return f"{Path(engine).name} failed on it; run it there to see why"
    finally:
        for suffix in (".aux", ".log"):
            source.with_suffix(suffix).unlink(missing_ok=True)
    return None
