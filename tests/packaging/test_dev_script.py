import re
import runpy

import pytest

from product import ROOT


def test_the_lock_holds_only_names_and_versions():
    for line in (ROOT / "scripts" / "requirements.lock").read_text().splitlines():
        assert re.fullmatch(r"[\w-]+==[\w.]+( ; [^/]+)?", line)


def test_without_the_rights_it_prints_the_line_that_installs_what_is_missing(monkeypatch):
    script = runpy.run_path(str(ROOT / "scripts" / "dev.py"))
    monkeypatch.setitem(script["QT_LIBRARIES"], "libabsent.so.0", "libabsent0")
    monkeypatch.setattr("shutil.which", lambda name: name if name == "apt-get" else None)
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit, match=r"sudo apt-get install -y .*libabsent0"):
        script["install_system_packages"]("run")
