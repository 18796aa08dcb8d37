"""The product's source files, parsed, for the tests that hold across all of them."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for pattern in ("*.py", "core/**/*.py", "ui/**/*.py")
    for path in sorted(ROOT.glob(pattern))
}
