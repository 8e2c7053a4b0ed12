import errno
import os
import struct
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from engine import InputError
from engine.records import permissions
from engine.records.atomic import write_atomically

as_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="needs several users")
OWNER, COLLEAGUE, TEAM = 61001, 61002, 61003
ACCESS_LIST = "system.posix_acl_access"


@pytest.fixture
def path():
    """In a folder that all users may write to."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        path = Path(folder, "shared.seqplan")
        path.write_bytes(b"old text")
        yield path
        assert list(Path(folder).iterdir()) == [path]


def refuse_replacing(monkeypatch, times, code=errno.EACCES):
    replace, pauses = os.replace, []

    def held(*paths):
        if len(pauses) < times:
            error = OSError(code, "Refused")
            error.winerror = 32 if code == errno.EACCES else None
            raise error
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(time, "sleep", pauses.append)
    return pauses


@contextmanager
def acting_as(user, *groups):
    before = os.getgroups()
    os.setgroups(groups)
    os.setegid(user)
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)
        os.setgroups(before)


def share(path, mode):
    os.chown(path, OWNER, TEAM)
    path.chmod(mode)


def rights(path):
    return path.stat().st_uid, path.stat().st_gid, path.stat().st_mode & 0o777


def test_a_replace_that_is_refused_for_a_moment_is_tried_again(path, monkeypatch):
    pauses = refuse_replacing(monkeypatch, 3)
    write_atomically(path, b"new")
    assert (path.read_bytes(), len(pauses)) == (b"new", 3)


@pytest.mark.parametrize(("code", "cause", "wait"), [(errno.EACCES, "another program", 2), (errno.ENOSPC, "full", 0)])
def test_a_lasting_refusal_is_told_and_leaves_the_old_file(path, monkeypatch, code, cause, wait):
    pauses = refuse_replacing(monkeypatch, 100, code)
    with pytest.raises(InputError, match=cause):
        write_atomically(path, b"new")
    assert (path.read_bytes(), round(sum(pauses))) == (b"old text", wait)


@as_root
def test_root_keeps_the_owner_the_group_and_the_mode(path):
    share(path, 0o640)
    write_atomically(path, b"new")
    assert rights(path) == (OWNER, TEAM, 0o640)


@as_root
@pytest.mark.parametrize("content", [b"new", b"a longer new text"])
@pytest.mark.parametrize("owner_is_in_team", [True, False])
def test_a_colleagues_save_does_not_lock_the_owner_out(path, monkeypatch, owner_is_in_team, content):
    share(path, 0o660)
    monkeypatch.setattr(permissions, "_is_member", lambda *_: owner_is_in_team)
    with acting_as(COLLEAGUE, TEAM):
        write_atomically(path, content)
    assert rights(path) == (COLLEAGUE if owner_is_in_team else OWNER, TEAM, 0o660)
    with acting_as(OWNER, *[TEAM] * owner_is_in_team), path.open("r+b") as stream:
        assert stream.read() == content


@as_root
def test_a_full_disk_leaves_a_file_that_is_written_in_place_as_it_was(path, monkeypatch):
    def full_for_the_file(handle):
        if os.fstat(handle).st_ino == path.stat().st_ino:
            raise OSError(errno.ENOSPC, "No space left on device")

    share(path, 0o660)
    monkeypatch.setattr(os, "fsync", full_for_the_file)
    with acting_as(COLLEAGUE, TEAM), pytest.raises(InputError, match="disk is full"):
        write_atomically(path, b"a longer new text")
    assert path.read_bytes() == b"old text"


@as_root
def test_a_write_in_place_that_breaks_off_leaves_a_whole_copy(path, monkeypatch):
    def fails_once_overwritten(_):
        if path.read_bytes() != b"old text":
            raise OSError(errno.EIO, "Input/output error")

    share(path, 0o660)
    monkeypatch.setattr(os, "fsync", fails_once_overwritten)
    with acting_as(COLLEAGUE, TEAM), pytest.raises(InputError, match="A whole copy is"):
        write_atomically(path, b"new")
    [copy] = path.parent.glob(".*.tmp")
    assert copy.read_bytes() == b"new"
    copy.unlink()


@as_root
@pytest.mark.parametrize("saver", [OWNER, COLLEAGUE])
def test_an_access_list_is_kept(path, saver):
    share(path, 0o600)
    # As `setfacl -m u:COLLEAGUE:rw` writes it: the tag, rights and id of the owner, a user, the group, the mask, others.
    entries = [(1, 6, -1), (2, 6, COLLEAGUE), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    access_list = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path, ACCESS_LIST, access_list)
    except OSError:
        pytest.skip("this file system has no access lists")
    with acting_as(saver, TEAM):
        write_atomically(path, b"new")
    assert (path.read_bytes(), os.getxattr(path, ACCESS_LIST)) == (b"new", access_list)
    assert rights(path) == (OWNER, TEAM, 0o660)
