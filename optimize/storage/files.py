"""Writing files so that a crash or a full disk leaves the old one or the new one, never a part."""

import os
from contextlib import suppress
from pathlib import Path

from marine.errors import RunError

UNFINISHED_SUFFIX = ".writing"


def write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}{UNFINISHED_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise RunError(
            f"{path}: it cannot be written ({error.strerror}). "
            "Free some space, mend the permissions, or close it in other programs."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
