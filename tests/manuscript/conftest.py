import pytest

import shs_symbolic as shs


@pytest.fixture
def check(tmp_path):
    """The findings for a manuscript with this text."""

    def findings(text, **options):
        path = tmp_path / "main.tex"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return shs.check_manuscript(path, **options)

    return findings


@pytest.fixture
def statuses(check):
    return lambda text, **options: [finding.status for finding in check(text, **options)]
