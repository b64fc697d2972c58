"""The report of ``shs reproduce``: a supplement to the paper, in LaTeX and as a PDF."""

from shs_symbolic.paper.report.document import report
from shs_symbolic.paper.report.pdf import compile_pdf

__all__ = ["compile_pdf", "report"]
