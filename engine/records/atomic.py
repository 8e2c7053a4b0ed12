"""Writing a file so that a crash or a full disk leaves either the old one or the new one, whole."""

import contextlib
import errno
import glob
import os
import secrets
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from engine.records.permissions import copy_permissions
from engine.support.errors import InputError

T = TypeVar("T")

_RETRY_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)
"""Seconds, two in all: long enough for a virus scanner to let go of a file, and short enough to wait for."""
_OLD_DRAFT = 86_400  # seconds: longer than any write takes, or than computers' clocks differ
_SHARING_VIOLATIONS = (32, 33)
"""Windows' codes for a file that another program holds. Python reports them as EACCES."""

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "permission is denied",
    errno.EPERM: "permission is denied",
    errno.ENOENT: "there is no such file or folder",
    errno.EISDIR: "it is a folder",
    errno.EBUSY: "another program is using it",
}


def cause(error: OSError) -> str:
    code = errno.EBUSY if getattr(error, "winerror", None) in _SHARING_VIOLATIONS else error.errno
    return _CAUSES.get(code or 0, error.strerror or str(error))


def with_retries(action: Callable[[], T]) -> T:
    """Windows and its shares refuse a file for as long as a virus scanner, an indexer or a backup has it open."""
    for pause in _RETRY_PAUSES:
        try:
            return action()
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
        time.sleep(pause)
    return action()


def write_atomically(path: Path, content: bytes) -> None:
    """Replaces the file in one step, unless that would take it away from its owner or its group."""
    target = path.resolve()
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        # Replacing needs only the folder's permission, and would overwrite a file that was made read-only.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "")
        with draft.open("xb") as stream:
            locks_nobody_out = not target.is_file() or copy_permissions(target, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if locks_nobody_out:
            with_retries(lambda: draft.replace(target))
        else:
            _sync_folder(target.parent)
            _overwrite(target, content, draft)
            draft.unlink()
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise InputError(f"Cannot write “{path}”: {cause(error)}.") from error
    _sync_folder(target.parent)


def remove_old_drafts(path: Path) -> None:
    """Those that killed writers left. Call it only once the file itself has been written whole."""
    target = path.resolve()
    with contextlib.suppress(OSError):
        for draft in target.parent.glob(f".{glob.escape(target.name[:40])}.????????.tmp"):
            if time.time() - draft.stat().st_mtime > _OLD_DRAFT:
                draft.unlink()


def _overwrite(target: Path, content: bytes, draft: Path) -> None:
    """Writes in place, while the draft stands by as a whole copy in case of a crash."""
    old_size = target.stat().st_size
    try:
        # The file grows first, so that a full disk shows before any old byte is touched.
        with target.open("ab") as stream:
            stream.write(content[old_size:])
            stream.flush()
            os.fsync(stream.fileno())
    except OSError:
        os.truncate(target, old_size)
        raise
    try:
        with target.open("r+b") as stream:
            stream.write(content)
            stream.truncate()
            os.fsync(stream.fileno())
    except OSError as error:
        raise InputError(f"Writing “{target}” broke off: {cause(error)}. A whole copy is “{draft}”.") from error


def _sync_folder(folder: Path) -> None:
    """Makes the new name survive a power cut. Windows cannot open a folder, and has no need to."""
    with contextlib.suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
