"""The report's formulas, by subject."""

from collections.abc import Iterator

from shs_symbolic.catalogue.entries import SUBJECTS
from shs_symbolic.catalogue.entries.records import Entry
from shs_symbolic.export.latex.equations import Display, arc_definition, named_display
from shs_symbolic.paper.report.layout import PAGE, listing, small

_ROOM = 36
_INTRODUCTION = r"""The diameter is 1. Each formula is written in terms of others, and where it is $0/0$ its value there
follows it. The number is that of the paper's equation which the formula is, or which it evaluates. A tilde marks the
quantities of rods, and a hat those of $d$ dimensions. A prime on $\alpha_\xi$ is its derivative in $\xi$, and"""


def _rows(entry: Entry) -> Iterator[list[str]]:
    main, *limits = (display := named_display(entry.name, with_definitions=False)).main + display.limits
    yield [small(entry.description), main.aligned(_ROOM), f"({entry.equation})" if entry.equation else ""]
    yield from (["", limit.aligned(_ROOM), ""] for limit in limits)


def formula_section() -> str:
    groups = {subject: [row for entry in entries for row in _rows(entry)] for subject, entries in SUBJECTS.items()}
    arc = Display((arc_definition(),)).latex(PAGE.room).replace("{align}", "{align*}")
    return "\n".join([_INTRODUCTION, f"{arc}.", listing({"Quantity": 92, "Formula": 360, "Eq.": 28}, groups, gap=6)])
