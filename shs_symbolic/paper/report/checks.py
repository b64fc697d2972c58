"""The report's identities and audit."""

from collections import defaultdict
from collections.abc import Sequence
from string import ascii_lowercase

from shs_symbolic.export.latex.equations import Equation
from shs_symbolic.export.latex.expressions import written
from shs_symbolic.export.latex.prose import typeset
from shs_symbolic.export.latex.symbols import fluids_told_apart
from shs_symbolic.export.tables.cells import Cell, Figure, Formula
from shs_symbolic.paper import identities
from shs_symbolic.paper.audit import SCOPE, Finding
from shs_symbolic.paper.identities.records import Identity
from shs_symbolic.paper.report.layout import PAGE, listing
from shs_symbolic.proof.verdicts import Verdict

_ROOM = 36
_IDENTITIES = r"""An identity is proved by exact algebra, at every physical state where both sides are defined. Where it
restates an equation of the paper, the left side is derived and the right side is the paper's, with its terms perhaps
rearranged. A protocol that is left open is $f(\xi)=\alpha_\xi/\alpha$. The letters give the methods of each proof:"""
_AUDIT = """A formula agrees only if it is proved equal to the derived one, and a number only if the derived one rounds
to it."""


def _statement(identity: Identity) -> str:
    if isinstance(identity.latex, str):
        return rf"$\displaystyle {identity.latex}$"
    if identity.latex:
        return identity.latex().aligned(_ROOM)
    left, right = identity.sides()
    return Equation(written(left), right).aligned(_ROOM)


@fluids_told_apart()
def identity_rows(subject: str) -> list[list[str]]:
    """The identities of one subject, typeset. Each row still lacks its verdict."""
    return [
        [_statement(identity), typeset(identity.condition), f"({identity.equation})" if identity.equation else ""]
        for identity in identities.identities(subject)
    ]


def identity_section(rows: Sequence[list[list[str]]], verdicts: Sequence[Verdict]) -> str:
    """``rows`` are in the order of the subjects, and ``verdicts`` in that of the identities."""
    methods = dict.fromkeys(method for verdict in verdicts if verdict for method in verdict.method.split(", "))
    letters = dict(zip(methods, ascii_lowercase, strict=False))

    def outcome(verdict: Verdict) -> str:
        key = sorted(map(letters.__getitem__, verdict.method.split(", "))) if verdict else []
        return rf"\textit{{{' '.join(key)}}}" if verdict else rf"\textbf{{{verdict.status}}}"

    outcomes = map(outcome, verdicts)
    groups = {
        subject: [[*row, next(outcomes)] for row in own] for subject, own in zip(identities.SUBJECTS, rows, strict=True)
    }
    key = "; ".join(rf"\textit{{{letter}}},~{typeset(method)}" for method, letter in letters.items())
    columns = {"Identity": "P318", "Remark": "S88", "Eq.": "P26", "Methods": "S40"}
    return f"{_IDENTITIES} {key}.\n{listing(columns, groups, gap=3)}"


def _value(cell: Cell) -> str:
    if isinstance(cell, Formula):
        return Equation(None, cell.expression).aligned(PAGE.room - 8)
    return f"${cell.latex}$" if isinstance(cell, Figure) else typeset(str(cell))


def _difference(finding: Finding) -> str:
    parts = {
        "Printed": _value(finding.printed),
        "Derived": _value(finding.derived),
        "Size": typeset(f"{finding.size}."),
    }
    if isinstance(finding.printed, Figure):
        body = f"Printed {parts['Printed']}, derived {parts['Derived']}: {parts['Size']}"
    else:
        rows = "\n".join(rf"{name} & {text}\\\noalign{{\vskip 4pt}}" for name, text in parts.items())
        body = f"\\\\*[4pt]\n\\begin{{tabular}}{{@{{\\quad}}lP{{430pt}}@{{}}}}\n{rows}\n\\end{{tabular}}\\\\"
    return rf"\smallskip\textbf{{\boldmath {typeset(finding.where)}.}} {body} {typeset(finding.consequence or '')}"


def _agreements(findings: Sequence[Finding]) -> str:
    places: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        places["Equations" if finding.where.startswith("Eq.") else finding.where.partition(",")[0]].append(finding)

    def item(finding: Finding) -> str:
        what = typeset(finding.where.partition(", ")[2])
        return what if isinstance(finding.printed, Formula) else f"{what} ({_value(finding.printed)})"

    rows = []
    for place, found in sorted(places.items()):
        if not (agreeing := [finding for finding in found if not finding.size]):
            continue
        if place == "Equations":
            parts = [finding.where.removeprefix("Eq. ").split(", ")[:2] for finding in agreeing]
            faulty = {finding.where.removeprefix("Eq. ") for finding in found if finding.size}
            what = ", ".join(dict.fromkeys(" in its ".join(p) if p[0] in faulty else p[0] for p in parts))
        elif place.startswith("Table"):
            what = "every cell" + " but those listed above" * (agreeing != found)
        else:
            what = "; ".join(map(item, agreeing))
        rows.append([place, what, f"{len(agreeing)} of {len(found)}"])
    return listing({"Place": "P66", "What agrees (as printed)": "P368", "Items": "P46"}, {"": rows}, gap=2)


@fluids_told_apart()
def audit_section(findings: Sequence[Finding]) -> str:
    differences = [_difference(finding) for finding in findings if finding.size]
    opening = f"{_AUDIT} {typeset(SCOPE)}"
    return "\n\n".join(
        [opening, r"\subsection{Differences}", *differences, r"\subsection{Agreements}", _agreements(findings)]
    )
