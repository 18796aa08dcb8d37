"""Looks at the files that the plugin writes: what a PDF says, and which are still open."""

import subprocess
from contextlib import suppress
from pathlib import Path


def pdf_pages(path):
    """Return the text of each page, with one space between words."""
    text = subprocess.check_output(["pdftotext", "-raw", path, "-"]).decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def open_files():
    """Return the files that this process holds open. Windows could move or delete none of them."""
    files = []
    for link in Path("/proc/self/fd").iterdir():
        with suppress(OSError):  # It has been closed since it was listed.
            files.append(link.readlink())
    return files
