"""The report's page, and the lists that run over several pages."""

from collections.abc import Iterable, Mapping, Sequence

from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.latex.prose import typeset

PAGE = Page(columns=1, text_width=49)
PREAMBLE = r"""\usepackage{amsmath,array,graphicx,longtable}
\usepackage[textwidth=496pt,vmargin=64pt]{geometry}
\newcolumntype{P}[1]{>{\raggedright\arraybackslash\hspace{0pt}}p{#1}}
\setlength{\parindent}{0pt}\setlength{\parskip}{4pt}\setlength{\tabcolsep}{4pt}
\setlength{\LTpre}{4pt}\setlength{\LTpost}{4pt}\setlength{\emergencystretch}{3em}
\setcounter{tocdepth}{1}"""


def small(text: str) -> str:
    return rf"{{\footnotesize {typeset(text)}\par}}"


def listing(widths: Mapping[str, int], groups: Mapping[str, Iterable[Sequence[str]]], gap: int = 4) -> str:
    """Rows of LaTeX under their subjects. ``widths`` has each column's heading and its width in points."""
    columns = "".join(f"P{{{width}pt}}" for width in widths.values())
    lines = [rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}", r"\hline\hline", " & ".join(widths) + r"\\\hline\endhead"]
    for subject, rows in groups.items():
        if subject:
            lines.append(
                rf"\multicolumn{{{len(widths)}}}{{@{{}}l}}{{\rule[-7pt]{{0pt}}{{22pt}}\textbf{{{subject}}}}}\\*"
            )
        lines += [" & ".join(row) + rf"\\\noalign{{\vskip {gap}pt}}" for row in rows]
    return "\n".join([*lines, r"\hline\hline", r"\end{longtable}"])
