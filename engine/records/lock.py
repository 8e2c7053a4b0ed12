"""One writer at a time for a plan file, among threads, programs and computers.

The lock is the system's own, on a hidden file beside the plan, so it ends with its process however that dies. SMB and
NFS pass such locks to the server. A lock that consists in a file's existence, like Qt's, must guess when it is stale.
"""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from engine.records.atomic import cause, with_retries
from engine.support.errors import InputError
from engine.support.progress import checkpoint

LONGEST_WAIT = 30.0
"""Seconds: several saves of the largest file. A server frees a dead computer's lock in about a minute."""
_PAUSE = 0.01
_HELD = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
_NO_LOCKS_HERE = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EINVAL)
_LONGEST_NAME = 60  # characters, which in UTF-8 fit the 255 bytes of a name

if sys.platform == "win32":
    import ctypes
    import msvcrt

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)

    def _set_lock(handle: int, on: bool) -> None:
        """Locks the first byte. `msvcrt.locking` makes the same calls, but under Wine it loses the cause of a refusal."""
        change = _kernel.LockFile if on else _kernel.UnlockFile
        if not change(ctypes.c_void_p(msvcrt.get_osfhandle(handle)), 0, 0, 1, 0):
            raise ctypes.WinError(ctypes.get_last_error())

else:
    import fcntl

    def _set_lock(handle: int, on: bool) -> None:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB if on else fcntl.LOCK_UN)


@dataclass
class Lock:
    keeps_file: bool = False
    """Set for a plan with lots. A share's caches can hide from one bench that another has removed the lock's file."""


@contextlib.contextmanager
def locked(path: Path) -> Iterator[Lock]:
    """Where the file system has no locks at all, the work goes on without one."""
    target = path.resolve()
    name = target.with_name(f".{target.name[:_LONGEST_NAME]}.lck")
    try:
        lock = Lock(keeps_file=name.exists())
        handle = _acquire(name, path)
    except OSError as error:
        raise InputError(f"Cannot write “{path}”: {cause(error)}.") from error
    try:
        yield lock
    finally:
        # Elsewhere it must go while it is held. Windows removes only a file that nobody has open.
        if not lock.keeps_file and sys.platform != "win32":
            _remove(name)
        with contextlib.suppress(OSError):
            _set_lock(handle, False)
        os.close(handle)
        if not lock.keeps_file and sys.platform == "win32":
            _remove(name)


def _acquire(name: Path, plan: Path) -> int:
    deadline = time.monotonic() + LONGEST_WAIT
    while True:
        handle = _open(name)
        try:
            _set_lock(handle, True)
            if os.path.samestat(os.fstat(handle), name.stat()):
                return handle
        except OSError as error:
            if error.errno in _NO_LOCKS_HERE:
                return handle
            if error.errno not in (*_HELD, errno.ENOENT):
                os.close(handle)
                raise
        os.close(handle)
        if time.monotonic() > deadline:
            raise InputError(f"Another window or command has been saving “{plan.name}” for {LONGEST_WAIT:.0f} seconds.")
        checkpoint()
        time.sleep(_PAUSE)


def _open(name: Path) -> int:
    """Everyone who may write the plan must be able to lock it, whoever made the lock's file."""
    with contextlib.suppress(FileExistsError):
        handle = with_retries(lambda: os.open(name, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666))
        with contextlib.suppress(OSError):
            name.chmod(0o666)
        return handle
    return with_retries(lambda: os.open(name, os.O_RDWR | os.O_CREAT, 0o666))


def _remove(name: Path) -> None:
    with contextlib.suppress(OSError):
        name.unlink()
