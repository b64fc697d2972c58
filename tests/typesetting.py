"""Compiling LaTeX in tests."""

import re
import shutil
import subprocess
from functools import cache

import pytest


@cache
def _has_tex():
    tools = shutil.which("pdflatex") and shutil.which("kpsewhich")
    return bool(tools) and subprocess.run(["kpsewhich", "revtex4-2.cls"], capture_output=True).returncode == 0


def overfull_lines(source, folder):
    """Compile a document, which must succeed, and give TeX's complaints about what does not fit."""
    if not _has_tex():
        pytest.skip("no pdflatex with REVTeX (Debian: texlive-latex-recommended and texlive-publishers)")
    (folder / "trial.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "trial.tex"]
    status = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True).returncode
    log = (folder / "trial.log").read_text(errors="replace")
    assert status == 0, log[-2000:]
    return re.findall(r"^(?:Overfull|LaTeX Warning: Float too large).*", log, re.MULTILINE)
