"""A layer that has been read, and careful access to its fields."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ....language import tr
from ...caveat import EVERYONE, Remedy
from ...errors import InputError
from ...model import Bools, Floats
from ...scenario.field_names import fold, likely_field
from ...text.schema import closest
from ..notes import Notes, examples
from ..town import Geometries
from .numbers import BLANKS, parse_count
from .separators import separators_of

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
    """Whether a table's coordinates are written with decimal commas."""
    coordinate_fields: tuple[str, ...] = ()
    """The columns of a table from which the geometry was made."""
    other_names: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The field behind each name that QGIS, or one row of a longer header, gives it."""
    namesakes: Mapping[str, int] = dataclasses.field(default_factory=dict)
    """The column, from 1, of each field whose heading another column has too."""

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

    def named(self, name: str) -> str | None:
        """Return the field that a user means by `name`."""
        return name if name in self.fields else self.find(name) or self.other_names.get(name)

    def well_known(self, key: str) -> str | None:
        """Return the field with a usual name for `key`, perhaps under a merged heading."""
        own = {name: field for name, field in self.other_names.items() if field.endswith(name)}
        return likely_field(key, self.fields) or own.get(likely_field(key, own) or "")

    def field(self, chosen: str | None, key: str = "") -> str | None:
        """Return the field that the user chose, or else the well-known one for `key`."""
        if chosen is None:
            return self.found_for(key, self.well_known(key))
        if not chosen:
            return None
        found = self.named(chosen)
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
        is_text = self.table[field].dtype.kind not in "iuf"
        comma = is_text and self._has_decimal_commas(field, words, is_share=most == 1)
        self._mention_heading(field)

        def parse(word: str) -> float:
            if word.endswith("%") and most == 1:
                return parse_count(word[:-1].strip(), decimal_comma=comma) / 100
            return parse_count(word, decimal_comma=comma)

        values = each(parse, words, float)
        blank = among(words, BLANKS) | np.isin(values, NO_DATA_CODES)
        self.refuse(field, ~blank & ~((values >= 0) & (values <= most)), most)
        return np.where(blank, np.nan, values)

    def _has_decimal_commas(self, field: str, words: Texts, *, is_share: bool) -> bool:
        if is_share:  # No share has thousands.
            return any("," in word for word in words)
        marks = separators_of(words, comma_in_coordinates=self.decimal_comma)
        if marks.undecided:
            raise self.error(
                tr(
                    "In field “{field}”, “{value}” may have a decimal point or a separator of "
                    "thousands. Write it without the separator, or with fewer decimals.",
                    field=field,
                    value=marks.doubtful,
                )
            )
        if marks.doubtful:
            message = tr(
                "In field “{field}”, “{value}” was read as {number}.",
                field=field,
                value=marks.doubtful,
                number=f"{parse_count(marks.doubtful, decimal_comma=marks.decimal_comma):g}",
            )
            self.notes.add("separator_guessed", message)
        return marks.decimal_comma

    def _mention_heading(self, field: str) -> None:
        if field in self.namesakes:
            message = tr(
                "Several columns have the same heading. “{field}” is column {column}.",
                field=field,
                column=self.namesakes[field],
            )
            self.notes.add("heading_repeated", message)
        if re.search(r"[百千万]人|thousands|\('?000s?\)", fold(field)):
            mention_larger_unit(self.notes, field)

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


def mention_larger_unit(notes: Notes, heading: str) -> None:
    """Raise a caveat about a heading or title that says its numbers are thousands."""
    message = tr(
        "“{text}” speaks of a larger unit, but the numbers were read as they are.", text=heading
    )
    remedy = Remedy(tr("Write the counts in single people, and remove that unit."))
    notes.caveat("count_in_thousands", message, EVERYONE, remedy=remedy)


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
