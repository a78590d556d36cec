"""Writing a set of files so that a failure leaves the earlier ones as they were."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError


def check_folder(folder: Path) -> None:
    """Refuse, before any long work, a folder that cannot be made or written to."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"cannot write into {folder}: {nearest} is a file")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"cannot write into {folder}: permission denied")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, whose files move into `folder` if the block succeeds."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
        yield Path(scratch)
        files = sorted(path for path in Path(scratch).rglob("*") if path.is_file())
        targets = [folder / path.relative_to(scratch) for path in files]
        for target in filter(Path.exists, targets):
            try:  # On Windows this finds a file that Excel holds open, before any is replaced.
                target.open("ab").close()
            except OSError as error:
                raise InputError(f"cannot replace {target}: {error.strerror}") from None
        for path, target in zip(files, targets, strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            path.replace(target)
