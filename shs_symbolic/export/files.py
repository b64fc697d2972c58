"""Writing files so that a failed or interrupted run leaves the earlier ones whole."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from shs_symbolic.errors import InputError
from shs_symbolic.inputs.names import quoted


def _refused(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write to {quoted(str(path))}: {error.strerror or error}. Give another place with --out")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files are moved into ``folder`` if the block ends well. Each move is atomic."""
    try:
        if folder.exists() and not folder.is_dir():
            raise OSError("it is a file, and a folder is needed")
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
    except OSError as error:
        raise _refused(folder, error) from None
    try:
        yield scratch
        moves = [(path, (folder / path.name).resolve()) for path in sorted(scratch.iterdir())]
        for _, target in moves:
            if target.exists() and not target.is_file():
                raise OSError(f"{target.name} is in the way, and is not a plain file")
        for path, target in moves:
            if target.exists():
                shutil.copymode(target, path)
            os.replace(path, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refused(folder, error) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of ``path`` if the block ends well."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise _refused(path, OSError("it is not a plain file"))
    with staged(path.parent) as scratch:
        yield scratch / path.name


def write_text(path: Path, text: str) -> None:
    path.write_text(text + "\n", encoding="utf-8")


def write_all(folder: Path, contents: Mapping[str, bytes]) -> None:
    for name, content in contents.items():
        (folder / name).write_bytes(content)
