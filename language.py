"""English and Japanese text, for both the QGIS process and the worker (which has no Qt)."""

from __future__ import annotations

import json
import re
from pathlib import Path

LANGUAGES = ("en", "ja")
CATALOGUES = Path(__file__).parent / "resources" / "translations"

_QUOTED_LINES = r'(?:".*"[ \t]*\n?)+'
_ENTRY = re.compile(
    r"^(?:#,(?P<flags>.*)\n(?:#.*\n)*)?"
    rf"msgid (?P<english>{_QUOTED_LINES})msgstr (?P<translation>{_QUOTED_LINES})",
    re.MULTILINE,
)
_PEOPLE = r"(?:(?: more| fewer| of \{\w+\})? people\b|(?= (?:whom?|must|remain|are|more are)\b))"
"""What follows a blank that holds a number of people."""
_SINGULAR = {
    **{"are": "is", "have": "has", "go": "goes", "do": "does"},
    **{
        verb: f"{verb}s"
        for verb in ("arrive", "find", "get", "live", "need", "remain", "start", "take", "walk")
    },
}
_VERB = re.compile(rf"(?<!\bto )(?<!can )(?<!not )(?<!\ba )(?<!all )\b(?:{'|'.join(_SINGULAR)})\b")

_language = "en"
_catalogue: dict[str, str] = {}


def set_language(locale: str) -> None:
    """Speak the language of a locale such as `ja_JP`, or English if there is no catalogue."""
    global _language
    _language = locale[:2].lower() if locale[:2].lower() in LANGUAGES else "en"
    _catalogue.clear()
    if _language != "en":
        _catalogue.update(read_catalogue(CATALOGUES / f"{_language}.po"))


def read_catalogue(path: Path) -> dict[str, str]:
    """Return the translations in a gettext PO file, by their English.

    Python's own `gettext` reads only the compiled form, and a plugin may ship no binaries. As in
    that form, an entry that is blank or marked as needing work (`fuzzy`) is left in English.
    """
    return {
        _joined(entry["english"]): translation
        for entry in _ENTRY.finditer(path.read_text(encoding="utf-8-sig"))
        if "fuzzy" not in (entry["flags"] or "")
        and _joined(entry["english"])
        and (translation := _joined(entry["translation"]))
    }


def _joined(quoted: str) -> str:
    """Return the text of some quoted lines. PO's escapes are also JSON's."""
    return "".join(json.loads(line) for line in quoted.split("\n") if line.strip())


def current_language() -> str:
    """Return `en` or `ja`."""
    return _language


def tr(text: str, /, **values: object) -> str:
    """Translate a literal English `text` and fill in its `{placeholders}`.

    Users' own text must come in through `values`, so that it is never read as a template.
    """
    template = _catalogue.get(text)
    if template is None:
        template = text
        for name, value in values.items():
            if str(value) == "1":
                template = _in_singular(template, name)
    return template.format(**values)


def _in_singular(template: str, name: str) -> str:
    """Reword an English `template` for one person in the blank `name`. Japanese has no plural.

    The verbs that follow change as far as the clause goes: to its punctuation, other than “, and”,
    or to the next blank.
    """

    def reword(clause: re.Match[str]) -> str:
        subject = clause["subject"].removeprefix("All ")
        if " of " not in subject:
            subject = subject.replace(" people", " person")
        return subject + _VERB.sub(lambda verb: _SINGULAR[verb[0]], clause["rest"])

    subject = r"(?:All )?\{" + name + r"\}" + _PEOPLE
    return re.sub(rf"(?P<subject>{subject})(?P<rest>(?:, and |[^.,;:{{])*)", reword, template)


class Phrase(str):
    """A literal English text that is declared on import, before the language is known."""

    def translated(self) -> str:
        """Return it in the language now spoken."""
        return _catalogue.get(self, str(self))
