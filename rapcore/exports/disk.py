"""Writing a whole file, with errors that name it."""

import os
import shutil
from pathlib import Path
from uuid import uuid4

from rapcore.model.errors import InputError


def write_atomically(path: Path, data: bytes) -> None:
    """Leave the old file or the new one, never a part of either."""
    target = path.resolve()  # through a link, not over it
    draft = target.with_name(f".{uuid4().hex}.tmp")
    try:
        if target.exists() and not target.is_file():  # never replace a device or a folder
            raise InputError(f"Cannot write {path}: it is not a regular file.")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if draft.exists():
            draft.unlink()
