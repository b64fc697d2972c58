"""The main job: everything in the paper, derived and written to one folder."""

from dataclasses import dataclass
from pathlib import Path

from shs_symbolic.export.files import staged, write_text
from shs_symbolic.export.latex.documents import Page
from shs_symbolic.export.tables.cells import Table
from shs_symbolic.export.tables.formats import EXTENSIONS, rendered
from shs_symbolic.paper import audit, figures, identities, report
from shs_symbolic.paper.tables import TABLES, Options


@dataclass(frozen=True)
class Reproduction:
    tables: list[Table]
    notes: list[str]
    all_proved: bool


def reproduce(folder: Path, options: Options, own_routes: bool = False) -> Reproduction:
    """The folder's files are replaced only once all of the new ones are made."""
    with staged(folder) as scratch:
        tables = [make(options) for make in TABLES.values()]
        verdicts = identities.verified()
        proofs, findings = identities.verdict_table(verdicts), audit.audit_table()
        for name, table in [
            *((f"table_{table.name}", table) for table in tables),
            ("identities", proofs),
            ("audit", findings),
        ]:
            for form, extension in EXTENSIONS.items():
                write_text(scratch / f"{name}.{extension}", rendered([table], form, Page()))
        drawn = options.routes if own_routes else None
        figures.write_figures(scratch, list(figures.FIGURES), drawn)
        write_text(scratch / "report.tex", report.report(tables, [v for *_, v in verdicts], audit.findings(), drawn))
        obstacle = report.compile_pdf(scratch / "report.tex")
    notes = [proofs.title, findings.title, f"Wrote the tables, the figures and the report to {folder}"]
    if obstacle:
        stale = " The report.pdf there is from an earlier run." * (folder / "report.pdf").exists()
        notes.append(f"report.tex was not made into a PDF: {obstacle}.{stale}")
    return Reproduction(tables, notes, all(verdict for *_, verdict in verdicts))
