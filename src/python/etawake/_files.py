"""Writes a file whole or not at all."""

from __future__ import annotations

import contextlib
import os
import shutil


def write_whole(path: str, content: bytes) -> None:
    """A file that is there keeps its permissions, and a link keeps leading to it."""
    target = os.path.realpath(path)
    if os.path.exists(path) and not os.path.isfile(path):
        raise OSError(f"{path} is a folder, a device or a pipe; give the name of a file")
    partial = os.path.join(os.path.dirname(target), f".etawake-{os.urandom(8).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            with contextlib.suppress(OSError):
                shutil.copymode(target, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(partial)
