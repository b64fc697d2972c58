"""The main job: everything in the paper, derived and written to one folder."""

from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from shs_symbolic.export.files import staged, write_text
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.tables.cells import Table
from shs_symbolic.export.tables.formats import EXTENSIONS, rendered
from shs_symbolic.paper import audit, figures, identities, report
from shs_symbolic.paper.report.formulas import formula_section
from shs_symbolic.paper.second_core import Job, Share, alone
from shs_symbolic.paper.tables import TABLES, Options
from shs_symbolic.theory.routes.definitions import protocol_of


@dataclass(frozen=True)
class Reproduction:
    tables: list[Table]
    notes: list[str]
    all_proved: bool


def reproduce(folder: Path, options: Options, own_routes: bool = False, share: Share = alone) -> Reproduction:
    """The folder's files are replaced only once all of the new ones are made."""
    for protocol in filter(None, map(protocol_of, options.routes)):
        protocol.require_definite()
    drawn, (*series, critical) = options.routes if own_routes else None, TABLES.values()
    # Neighbours share what they derive: the numbers come first, and what needs the closed forms last.
    jobs: list[Job] = [
        partial(critical, options),
        audit.numerical_findings,
        partial(figures.files, list(figures.FIGURES), drawn),
        audit.exact_findings,
        *(partial(identities.verified, subject) for subject in identities.SUBJECTS),
        formula_section,
    ]
    with staged(folder) as scratch:
        tables = [make(options) for make in series]
        last_table, numerical, pictures, exact, *subjects, formulas = share(jobs)
        tables, verdicts, findings = [*tables, last_table], list(chain(*subjects)), exact + numerical
        proofs, audited = identities.verdict_table(verdicts), audit.audit_table(findings)
        for name, table in [*((f"table_{t.name}", t) for t in tables), ("identities", proofs), ("audit", audited)]:
            for form, extension in EXTENSIONS.items():
                write_text(scratch / f"{name}.{extension}", rendered([table], form, Page()))
        figures.write(scratch, pictures)
        write_text(scratch / "report.tex", report.report(tables, formulas, [v for *_, v in verdicts], findings, drawn))
        obstacle = report.compile_pdf(scratch / "report.tex")
    notes = [proofs.title, audited.title, f"Wrote the tables, the figures and the report to {folder}"]
    if obstacle:
        stale = " The report.pdf there is from an earlier run." * (folder / "report.pdf").exists()
        notes.append(f"report.tex was not made into a PDF: {obstacle}.{stale}")
    return Reproduction(tables, notes, all(verdict for *_, verdict in verdicts))
