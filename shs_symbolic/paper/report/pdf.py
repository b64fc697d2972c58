"""Making the PDF."""

import shutil
import subprocess
from pathlib import Path

_ENGINES = {"pdflatex": "-draftmode", "lualatex": "-draftmode", "xelatex": "-no-pdf"}  # how each skips the output
_TIME_LIMIT = 300


def compile_pdf(source: Path) -> str | None:
    """Make the PDF beside a LaTeX file. If that cannot be done, the reason."""
    engine = next(filter(None, map(shutil.which, _ENGINES)), None)
    if engine is None:
        return f"no TeX engine ({', '.join(_ENGINES)}) is installed"
    command = [engine, "-interaction=batchmode", "-halt-on-error", "-no-shell-escape"]
    try:
        for options in ([_ENGINES[Path(engine).stem.lower()]], []):  # the first run finds the pages for the contents
            subprocess.run(
                [*command, *options, source.name],
                cwd=source.parent,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_TIME_LIMIT,
                check=True,
            )
    except (OSError, subprocess.SubprocessError):
        source.with_suffix(".pdf").unlink(missing_ok=True)
        return f"{Path(engine).name} failed on it; run it there to see why"
    finally:
        for suffix in (".aux", ".log", ".toc", ".xdv"):
            source.with_suffix(suffix).unlink(missing_ok=True)
    return None
