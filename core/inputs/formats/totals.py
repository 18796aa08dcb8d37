"""Finds the rows that sum other rows, which would count people or places twice.

A name alone never removes a row that has a location: its number must be a sum, too.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...caveat import Remedy
from ...model import Bools, Floats
from ...scenario import Input
from ...scenario.field_names import fold
from ...text.wording import amount
from ..notes import examples
from .layer import Layer, Texts, each
from .numbers import parse_count

_TOTAL = re.compile(r"(grand|sub-?)?(totals?|sum)|計|総数|総人口|.*(合計|総計|小計|[県市区町村]計)")
_LIKE_TOTAL = re.compile(
    r".*(計|総数|全体|全域)|.*total.*|sum|all|総人口|全[県市区町村]|.*[合総小]計.*"
)
_COUNTED_BEFORE = re.compile(r"再掲|^\W*(うち\b|うち[一-龥\d]|内数|平均\W*$|of which|average$)")
_FILLING = re.compile(r"[\s:()\[\]<>【】〔〕《》*※]")
_SUMMED_KEYS = {
    "population": ("count",),
    "sites": ("capacity", "floor_area"),
    "candidates": ("capacity",),
}
NEARLY = 0.1
"""A total may differ from its rows by this share, where counts are rounded or suppressed."""
CONVINCING_ROWS = 5
"""A number is seldom the sum of this many others by chance."""


def without_totals(layer: Layer, spec: Input, role: str) -> Layer:
    """Return a layer of people or sites without its rows of totals, and say what is in doubt."""
    if role not in _SUMMED_KEYS or len(layer) < 2:
        return layer
    named, alike, labels = _labelled(layer)
    _mention_restated(layer, _field(layer, spec, role, ("district", "name")))
    if role != "population":
        # A site with a name of its own is no total, though its remarks may speak of one.
        names = layer.words(_field(layer, spec, role, ("name",)))
        has_name = each(lambda n: bool(n) and not _LIKE_TOTAL.fullmatch(_bare(n)), names, bool)
        named, alike = named & ~(has_name & layer.located()), alike & ~(has_name & layer.located())
    field = _field(layer, spec, role, _SUMMED_KEYS[role])
    # Where the field is not known yet, as in a product's own codes, any field of numbers will do.
    fields = [field] if field else [f for f in layer.fields if f not in layer.coordinate_fields]
    columns = [_numbers(layer, name) for name in fields if field or named.any()]
    sums = np.zeros(len(layer), dtype=bool)
    if alike.any():
        for values in columns:
            sums |= _are_sums(layer, values, alike) | _are_sums(layer, values, named)
    located = layer.located()
    # A word that ordinary rows share, such as 総数 for both sexes, marks no total.
    shared = np.isin(labels, labels[named & located & ~sums])
    dropped = sums | (named & ~located & ~shared)
    routine = dropped & named & (sums | (field is None))
    message = tr("Rows of totals left out: {count}.", count=routine.sum())
    layer.notes.add("total_row", message, routine.sum())
    message = tr(
        "Rows left out because they are the sum of others ({rows}): {count}.",
        rows=_listed(layer, labels, sums & ~named),
        count=(sums & ~named).sum(),
    )
    layer.note("total_guessed", message, sums & ~named)
    if field is not None:
        _mention_wrong_totals(layer, columns[0], dropped & ~sums, dropped)
        _check_namesakes(layer, columns[0], named & ~dropped, dropped, labels)
        _mention_unnamed_total(layer.take(~dropped), field, columns[0][~dropped])
    return layer.take(~dropped) if dropped.any() else layer


def _bare(word: str) -> str:
    return _FILLING.sub("", fold(word))


def _field(layer: Layer, spec: Input, role: str, keys: tuple[str, ...]) -> str | None:
    for key in keys:
        chosen = getattr(spec, key, None)
        if chosen is None and (field := layer.well_known(f"{role}.{key}")):
            return field
        if isinstance(chosen, str) and chosen and (field := layer.named(chosen)):
            return field
    return None


def _numbers(layer: Layer, field: str) -> Floats:
    if layer.table[field].dtype.kind in "iuf":
        values = layer.table[field].to_numpy(float, na_value=np.nan)
    else:
        comma = layer.decimal_comma
        values = each(lambda w: parse_count(w, decimal_comma=comma), layer.words(field), float)
    return np.where(values > 0, values, 0.0)


def _labelled(layer: Layer) -> tuple[Bools, Bools, Texts]:
    """Return the rows called totals, those and the ones called something alike, and the words."""
    named, alike = np.zeros((2, len(layer)), dtype=bool)
    labels = np.full(len(layer), "", dtype=object)
    for field in layer.fields:
        if layer.table[field].dtype.kind != "O":
            continue
        cells = layer.table[field].tolist()
        texts = {cell for cell in cells if isinstance(cell, str) and not cell[-1:].isdigit()}
        words = {text: _bare(text) for text in texts if len(text) < 40}
        sure = {text for text, word in words.items() if _TOTAL.fullmatch(word)}
        like = sure | {text for text, word in words.items() if _LIKE_TOTAL.fullmatch(word)}
        if not like:
            continue
        column = pd.Series([cell if isinstance(cell, str) else "" for cell in cells])
        if not column.isin(like).all() or column.nunique() > 1:
            is_like = column.isin(like).to_numpy()
            labels[is_like & ~named] = column[is_like & ~named]
            named |= column.isin(sure).to_numpy()
            alike |= is_like
    return named, alike, labels


def _are_sums(layer: Layer, values: Floats, marked: Bools) -> Bools:
    """Return which marked rows sum the unmarked ones at their place, just above or just below."""
    parts = np.where(marked, 0.0, values)
    located = layer.located()
    place = pd.factorize(pd.Series(shapely.to_wkb(layer.geometry)))[0] + 1
    here: Bools = (
        located & marked & (values > 0) & np.isclose(np.bincount(place, parts)[place], values)
    )
    if here.sum() > 1:  # A table by sex or age, in which the order of the rows says nothing.
        return here
    running, counted = np.cumsum(parts), np.cumsum(parts > 0)
    ends = np.r_[0, running[marked], running[-1]], np.r_[0, counted[marked], counted[-1]]
    found = here.copy()
    for row in np.flatnonzero(marked & (values > 0)):
        sums = np.r_[np.abs(ends[0] - running[row]), running[-1]]
        rows = np.r_[np.abs(ends[1] - counted[row]), counted[-1]]
        # Two places may well have the same number, so one row is no proof.
        found[row] |= (np.isclose(sums, values[row]) & (rows > located[row])).any()
    return found


def _mention_restated(layer: Layer, name_field: str | None) -> None:
    names = layer.words(name_field)
    restated = each(lambda name: bool(_COUNTED_BEFORE.search(name)), names, bool)
    message = tr(
        "Rows that seem to restate others ({rows}), and were counted too: {count}.",
        rows=_listed(layer, names, restated),
        count=restated.sum(),
    )
    layer.note("total_in_doubt", message, restated)


def _mention_wrong_totals(layer: Layer, values: Floats, wrong: Bools, dropped: Bools) -> None:
    message = tr(
        "Rows of totals left out ({rows}) that are not the sum of the others, which is {sum}. "
        "Check that no row is missing.",
        rows=examples(f"{n}: {amount(v)}" for n, v in zip(layer.table.index[wrong], values[wrong])),
        sum=amount(values[~dropped].sum()),
    )
    layer.notes.add("total_differs", message, wrong.sum())


def _check_namesakes(
    layer: Layer, values: Floats, kept: Bools, dropped: Bools, labels: Texts
) -> None:
    """Refuse a located row that is called a total and nearly is one; warn of the others."""
    others = values[~kept & ~dropped].sum()
    if not others:
        return
    for row in np.flatnonzero(kept & (np.abs(values - others) <= NEARLY * others)):
        raise layer.error(
            tr(
                "Feature {feature} is called “{label}” and has {value}, and the others have {sum} "
                "together. Delete it if it is their total, or rename it if it is a place.",
                feature=layer.table.index[row],
                label=labels[row],
                value=amount(values[row]),
                sum=amount(others),
            )
        )
    message = tr(
        "Rows named like totals ({rows}) were counted, since they are not the sum of others: "
        "{count}.",
        rows=_listed(layer, labels, kept),
        count=kept.sum(),
    )
    if values[kept].max(initial=0) > values[~kept & ~dropped].max():
        remedy = Remedy(tr("Delete it if it is a total, or rename it if it is a place."))
        layer.notes.caveat(
            "total_in_doubt", message, values[kept].sum(), layer.geometry[kept], remedy=remedy
        )
    else:
        layer.note("total_in_doubt", message, kept)


def _mention_unnamed_total(layer: Layer, field: str, values: Floats) -> None:
    """Warn of a row that equals all the others, such as the town's own among its districts."""
    others = (values > 0).sum() - 1
    if others < 2 or not np.isclose(2 * values.max(), values.sum()):
        return
    row = int(np.argmax(values))
    rest = np.delete(layer.geometry, row)
    covers = shapely.intersects(layer.geometry[row], shapely.point_on_surface(rest)).all()
    message = tr(
        "Feature {feature} has as much in “{field}” as all the others together. If it is their "
        "total, everything is counted twice.",
        feature=layer.table.index[row],
        field=field,
    )
    where = layer.geometry[row : row + 1]
    if others >= CONVINCING_ROWS or covers or not layer.located()[row]:
        remedy = Remedy(tr("Delete that feature if it is a total."))
        layer.notes.caveat("total_in_doubt", message, values[row], where, remedy=remedy)
    elif others > 2 or layer.coordinate_fields:
        layer.notes.add("total_in_doubt", message, 1, where)


def _listed(layer: Layer, labels: Texts, rows: Bools) -> str:
    return examples(f"{n}: {label}" for n, label in zip(layer.table.index[rows], labels[rows]))
