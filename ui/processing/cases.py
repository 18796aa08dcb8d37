"""Reads the cases of who is where from the text of a Processing parameter."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from ...core.errors import InputError
from ...core.scenario.cases import PEOPLE_LAYERS
from ...language import tr

EXAMPLE = "Night: schools=0, night; Day: population=40%, workplaces=STAFF"


def cases_help() -> str:
    """Return how the cases are written."""
    return tr(
        "Write one case a line, or with semicolons between them, like “{example}”. Each of "
        "{layers} takes a percentage or a field; one that is left out counts in full.",
        example=EXAMPLE,
        layers=", ".join(PEOPLE_LAYERS),
    )


def cases_from_text(text: str) -> list[dict[str, Any]]:
    """Return the cases as a scenario file holds them."""
    cases = []
    for line in filter(str.strip, re.split("[;；\n]", text)):
        # A name may hold a colon, as in "12:00", so the list starts at the one before a known word.
        start = re.search(rf"[:：]\s*(?=(?:{'|'.join(PEOPLE_LAYERS)}|night)\b|$)", line)
        name, parts = (line[: start.start()], line[start.end() :]) if start else (line, "")
        if re.search(r"[=＝]|[:：]\s*[^\d\s]", name):
            raise _not_understood(line)
        case: dict[str, Any] = {"name": name.strip()}
        for part in filter(str.strip, re.split("[,，、]", parts)):
            key, _, value = (each.strip() for each in part.replace("＝", "=").partition("="))
            if key in case or not (key == "night" and not value or key in PEOPLE_LAYERS and value):
                raise _not_understood(line)
            case[key] = _number_or_field(value) if value else True
        cases.append(case)
    return cases


def _number_or_field(text: str) -> str | float:
    typed = re.fullmatch(r"(\d+(?:\.\d+)?)\s*(%?)", unicodedata.normalize("NFKC", text))
    return text if typed is None else round(float(typed[1]) / (100 if typed[2] else 1), 9)


def _not_understood(line: str) -> InputError:
    return InputError(
        tr("The case “{text}” is not understood. {help}", text=line.strip(), help=cases_help())
    )
