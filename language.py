"""English and Japanese text, for both the QGIS process and the worker (which has no Qt)."""

from __future__ import annotations

import json
from pathlib import Path

LANGUAGES = ("en", "ja")
CATALOGUES = Path(__file__).parent / "resources" / "translations"

_language = "en"
_catalogue: dict[str, str] = {}


def set_language(locale: str) -> None:
    """Speak the language of a locale such as `ja_JP`, or English if there is no catalogue."""
    global _language
    _language = locale[:2].lower() if locale[:2].lower() in LANGUAGES else "en"
    _catalogue.clear()
    for path in sorted((CATALOGUES / _language).glob("*.json")):
        _catalogue.update(json.loads(path.read_text(encoding="utf-8")))


def current_language() -> str:
    """Return `en` or `ja`."""
    return _language


def tr(text: str, /, **values: object) -> str:
    """Translate a literal English `text` and fill in its `{placeholders}`.

    Users' own text must come in through `values`, so that it is never read as a template.
    """
    return _catalogue.get(text, text).format(**values)


class Phrase(str):
    """A literal English text that is declared on import, before the language is known."""

    def translated(self) -> str:
        """Return it in the language now spoken."""
        return _catalogue.get(self, str(self))
