"""Giving a file's replacement the same owner, group and access list, so that a save locks nobody out."""

import contextlib
import os
import shutil
import sys
from pathlib import Path

_READ_AND_WRITE = 0o6

if sys.platform == "win32":
    import ctypes

    _DACL_SECURITY_INFORMATION = 4

    def copy_permissions(original: Path, replacement: Path) -> bool:
        """Copies the access list where Windows allows it. Otherwise the folder's list applies."""
        security, size = ctypes.windll.advapi32, ctypes.c_ulong()
        security.GetFileSecurityW(str(original), _DACL_SECURITY_INFORMATION, None, 0, ctypes.byref(size))
        descriptor = ctypes.create_string_buffer(size.value)
        if security.GetFileSecurityW(str(original), _DACL_SECURITY_INFORMATION, descriptor, size, ctypes.byref(size)):
            security.SetFileSecurityW(str(replacement), _DACL_SECURITY_INFORMATION, descriptor)
        return True

else:
    import pwd

    def copy_permissions(original: Path, replacement: Path) -> bool:
        """Copies all that this user may, and says whether everyone who could use the original can use the replacement."""
        old = original.stat()
        # Only root may give a file away, but any member may give it the group.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(replacement, owner, group)
        has_access_list = _copy_attributes(original, replacement)
        with contextlib.suppress(OSError):
            shutil.copymode(original, replacement)

        new = replacement.stat()
        owner_may, group_may, others_may = (old.st_mode >> shift & _READ_AND_WRITE for shift in (6, 3, 0))
        same_owner, same_group = new.st_uid == old.st_uid, new.st_gid == old.st_gid
        if has_access_list:
            return same_owner and same_group
        if not same_group and group_may != others_may:
            return False
        if same_owner:
            return True
        owner_will = group_may if _is_member(old.st_uid, new.st_gid) else others_may
        return not owner_may & ~owner_will

    def _is_member(user: int, group: int) -> bool:
        try:
            account = pwd.getpwuid(user)
        except KeyError:
            return False
        return group in os.getgrouplist(account.pw_name, account.pw_gid)


def _copy_attributes(original: Path, replacement: Path) -> bool:
    """Linux keeps access lists among a file's extended attributes. Says whether the original has one."""
    names: list[str] = []
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            names = os.listxattr(original)
        for name in names:
            with contextlib.suppress(OSError):
                os.setxattr(replacement, name, os.getxattr(original, name))
    return "system.posix_acl_access" in names
