"""Reads back the PDFs that tests have written."""

import re
import shutil
import subprocess

import pytest

HAS_POPPLER = shutil.which("pdftotext") is not None
needs_poppler = pytest.mark.skipif(not HAS_POPPLER, reason="poppler-utils is not installed")


def pages_in(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def pdf_pages(path):
    """The text of each page, in its layout."""
    return subprocess.check_output(["pdftotext", "-layout", path, "-"]).decode().split("\f")[:-1]


def text_of(path):
    return " ".join(" ".join(pdf_pages(path)).split())
