"""A layer that has been read, and careful access to its fields."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ....language import tr
from ...errors import InputError
from ...model import Bools, Floats
from ...scenario.field_names import fold, likely_field
from ...text.schema import closest
from ..notes import Notes, examples
from ..town import Geometries
from .numbers import BLANKS, has_decimal_comma, parse_count

Texts = NDArray[Any]
YES = frozenset({"1", "yes", "y", "true", "t", "○", "◯", "〇", "◎", "可", "有", "あり", "はい"})
NO = frozenset({"0", "no", "n", "false", "f", "×", "不可", "否", "無", "なし", "いいえ"}) | BLANKS
LARGEST_AMOUNT = 1e15
"""Stands for no upper limit: a float still counts exactly up to here."""
NO_DATA_CODES = (-999, -9999, -99999, -999999)


@dataclass(frozen=True, eq=False)
class Layer:
    """The features of one input: their fields in `table`, and their shapes in `geometry`.

    The table's index holds the features' ids, or the row numbers of a text file.
    """

    table: pd.DataFrame
    geometry: Geometries
    crs: Any
    notes: Notes
    decimal_comma: bool = False

    def __len__(self) -> int:
        return len(self.geometry)

    def take(self, rows: Any) -> Layer:
        """Return some of the features."""
        return replace(self, table=self.table.iloc[rows], geometry=self.geometry[rows])

    def error(self, message: str) -> InputError:
        """Return an error that names this layer."""
        return InputError(f"{self.notes.layer}: {message}")

    def note(self, code: str, message: str, rows: Bools) -> None:
        """Tell the user about the features where `rows` is true, if there are any."""
        self.notes.add(code, message, int(rows.sum()), self.geometry[rows])

    @property
    def fields(self) -> list[str]:
        """The names of the fields."""
        return [str(name) for name in self.table.columns]

    def find(self, *names: str) -> str | None:
        """Return the first of `names` that is a field, however the layer capitalises it."""
        folded = {fold(field): field for field in reversed(self.fields)}
        return next((folded[fold(name)] for name in names if fold(name) in folded), None)

    def field(self, chosen: str | None, key: str = "") -> str | None:
        """Return the field that the user chose, or else the well-known one for `key`."""
        if chosen is None:
            return self.found_for(key, likely_field(key, self.fields))
        if not chosen or chosen in self.fields:
            return chosen or None
        found = self.find(chosen)
        if found is None:
            guess = closest(chosen, self.fields)
            raise self.error(
                tr(
                    "There is no field “{field}”. Choose one of: {fields}.",
                    field=chosen,
                    fields=examples(([guess] if guess else []) + self.fields, 40) or "-",
                )
            )
        return found

    def found_for(self, key: str, field: str | None) -> str | None:
        """Return `field`, having recorded it as the one found for `key`, which the dock shows."""
        if field is not None:
            self.notes.found_fields[key] = field
        return field

    def texts(self, field: str | None) -> Texts:
        """Return a field's values as they would be printed; nulls, and no field, are empty."""
        if field is None:
            return np.full(len(self), "", dtype=object)
        return np.array([_text(value) for value in self.table[field].tolist()], dtype=object)

    def words(self, field: str | None) -> Texts:
        """Return a field's values, folded for comparing."""
        return each(fold, self.texts(field), object)

    def amounts(self, field: str, *, most: float = LARGEST_AMOUNT) -> Floats:
        """Return a field of counts. Blank and suppressed ones are NaN; nonsense is refused."""
        words = self.words(field)
        comma = self.decimal_comma or any(has_decimal_comma(word) for word in set(words))
        if self.table[field].dtype.kind in "iuf":
            comma = False
        elif not comma:
            self._refuse_points_for_thousands(field, words)

        def parse(word: str) -> float:
            if word.endswith("%") and most == 1:
                return parse_count(word[:-1].strip(), decimal_comma=comma) / 100
            return parse_count(word, decimal_comma=comma)

        values = each(parse, words, float)
        blank = among(words, BLANKS) | np.isin(values, NO_DATA_CODES)
        self.refuse(field, ~blank & ~((values >= 0) & (values <= most)), most)
        return np.where(blank, np.nan, values)

    def _refuse_points_for_thousands(self, field: str, words: Texts) -> None:
        """Refuse a value such as 1.200 among whole numbers, which may mean 1200 or 1.2."""
        dotted = [word for word in dict.fromkeys(words) if "." in word and word not in BLANKS]
        grouped = all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", word) for word in dotted)
        if dotted and grouped and (any(map(str.isdigit, words)) or dotted[0].endswith("0")):
            raise self.error(
                tr(
                    "In field “{field}”, “{value}” may have a decimal point or a separator of "
                    "thousands. Write it without the separator, or with fewer decimals.",
                    field=field,
                    value=dotted[0],
                )
            )

    def refuse(self, field: str, bad: Bools, most: float = LARGEST_AMOUNT) -> None:
        """Raise an error for the first feature whose number is `bad`."""
        if bad.any():
            row = int(np.argmax(bad))
            raise self.error(
                tr(
                    "Field “{field}” of feature {feature} is “{value}”, which is not a number "
                    "{range} ({count} like it). Correct it, or choose another field.",
                    field=field,
                    feature=self.table.index[row],
                    value=self.texts(field)[row][:40],
                    range=tr("from 0 to 1") if most == 1 else tr("of 0 or more"),
                    count=int(bad.sum()),
                )
            )

    def flags(self, chosen: bool | str) -> Bools:
        """Return one yes or no for all features, or those of a field. Unknown words are no."""
        if isinstance(chosen, bool):
            return np.full(len(self), chosen)
        field = self.field(chosen)
        words = self.words(field)
        unknown = ~among(words, YES | NO)
        message = tr(
            "Values of “{field}” that are neither yes nor no ({values}) were taken as no: {count}.",
            field=field,
            values=examples(self.texts(field)[unknown]),
            count=unknown.sum(),
        )
        self.note("unknown_flag", message, unknown)
        return among(words, YES)

    def located(self) -> Bools:
        """Return which features have a geometry."""
        found: Bools = ~shapely.is_missing(self.geometry) & ~shapely.is_empty(self.geometry)
        return found


def each(function: Callable[[str], Any], words: Texts, dtype: Any) -> NDArray[Any]:
    """Apply `function` to every word, once for each different one."""
    results = {word: function(word) for word in set(words)}
    return np.array([results[word] for word in words], dtype=dtype)


def among(words: Texts, choices: Any) -> Bools:
    """Return which words are in `choices`."""
    return each(lambda word: word in choices, words, bool)


def _text(value: Any) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.15g}"
    return str(value.tolist() if isinstance(value, np.ndarray) else value).strip()
