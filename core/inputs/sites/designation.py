"""Keeps the sites that are designated for a tsunami.

A list says so in one of two ways: a column for each hazard with a mark in it, or one column that
names each site's hazards. One vocabulary reads both, whether the field was chosen or found.
"""

from __future__ import annotations

import re

import shapely

from ....language import tr
from ...caveat import EVERYONE, Remedy
from ...model import Bools
from ...scenario import SitesInput
from ...scenario.field_names import fold, plain_code
from ..formats.layer import NO, YES, Layer, among, each
from ..formats.numbers import BLANKS
from ..notes import examples
from ..products.recognition import product_of

_TSUNAMI = "津波|tsunami"
_OTHER_HAZARD = (
    "洪水|水害|高潮|地震|震災|土砂|崖崩|がけ崩|土石|地滑|火事|火災|内水|火山|台風"
    "|flood|earthquake|landslide|fire|storm|volcan|hurricane|tornado"
)
_HAZARD = "災害|異常な現象|hazard|disaster"
_MARK_COLUMN = re.compile(
    rf"(.*({_HAZARD}|対応|指定|種別).*?|for_|is_)?[\W_]*({_TSUNAMI})[\W_]*(時|対応|指定|可否|flag)?\W*"
)
_LIST_COLUMN = re.compile(
    rf"(対象|対応|指定)?(とする|する|となる)?({_HAZARD})s?[\W_]*の?(区分|種別|種類|types?)?"
)
_OTHER_MARK_COLUMN = re.compile(rf"{_OTHER_HAZARD}|^disaster\d$|^p20_0(07|09|10|11)$")

_YES = YES | {"●", "✓", "✔", "レ", "適", "対応", "該当", "指定", "対象", "使用可", "利用可"}
_NO = (NO - BLANKS) | {"x", "✕", "✖", "-", "不適", "非対応", "非該当", "対象外", "使用不可"}
_EVERY_HAZARD = re.compile(r"全災害|^(全て|すべて)|^all\b")
_TSUNAMI_DENIED = re.compile(
    rf"({_TSUNAMI})[^\s,、;/]*?(除|以外)"
    rf"|({_TSUNAMI})[時はにの:=(\s]*(使用|利用|避難)?(不可|不適|非|対象外|なし|無|[×✕x0]|no\b|false)"
    r"|(not|no|non|except|excluding)\W+(for\W+)?tsunami"
)
_USE_ALL = {"sites.use_undesignated": True}


def designation_field(layer: Layer, spec: SitesInput) -> str | None:
    """Return the field that says which sites are for a tsunami, if there is one."""
    if spec.tsunami is not None:
        return layer.field(spec.tsunami)
    if product_of(layer) is not None and (field := layer.field(None, "sites.tsunami")):
        return field
    marks = [field for field in layer.fields if _MARK_COLUMN.fullmatch(fold(field))]
    marks = [field for field in marks if not _holds_measurements(layer, field)]
    lists = [field for field in fields_naming_hazards(layer) if _LIST_COLUMN.fullmatch(fold(field))]
    return layer.found_for("sites.tsunami", next(iter(marks + lists), None))


def other_hazard_fields(layer: Layer) -> list[str]:
    """Return the columns of marks for floods, earthquakes and so on."""
    return [
        field
        for field in layer.fields
        if _OTHER_MARK_COLUMN.search(fold(field)) and not re.search(_TSUNAMI, fold(field))
    ]


def fields_naming_hazards(layer: Layer) -> list[str]:
    """Return the fields in which most of the values that are filled in name a hazard."""
    hazard = re.compile(f"{_TSUNAMI}|{_OTHER_HAZARD}|全災害")
    found = []
    for field in layer.fields:
        words = layer.words(field)
        named = each(lambda word: bool(hazard.search(word)), words, bool)
        if 2 * named.sum() > (~among(words, BLANKS)).sum():
            found.append(field)
    return found


def undesignated(layer: Layer, field: str) -> Bools:
    """Return which sites `field` does not mark for a tsunami."""
    return ~among(each(_meaning, layer.words(field), object), {"yes"})


def keep_designated(layer: Layer, field: str | None, spec: SitesInput) -> Layer:
    """Return the sites that `field` marks for a tsunami, or all of them if the user says so.

    Raises:
        InputError: There are sites in the town, but none of them is for a tsunami.
    """
    if field is None:
        return layer
    others = undesignated(layer, field)
    if spec.use_undesignated or _is_filtered_by_hazard(layer, field, spec):
        message = tr(
            "Sites that “{field}” does not mark for a tsunami, used as you asked: {count}.",
            field=field,
            count=others.sum(),
        )
        layer.note("undesignated_used", message, others)
        return layer
    if _states_no_hazard(layer, field):
        _warn_of_no_marks(layer, field)
        return layer
    town = layer.notes.surroundings
    near = layer.located()
    if town is not None:
        near = shapely.intersects(layer.geometry, shapely.box(*town.bounds))
    if others.all() or (near.any() and others[near].all()):
        raise layer.error(
            tr(
                "“{field}” marks no site in this area for a tsunami; its values are {values}. "
                "Choose another layer or field, or turn on “Also use sites for other hazards” "
                "(“use_undesignated”).",
                field=field,
                values=examples(layer.texts(field)[near if near.any() else others]),
            )
        )
    _note_left_out(layer, field, others)
    return layer.take(~others)


def _meaning(word: str) -> str:
    """Return `yes`, `no`, `blank`, or `unclear` for such as △ and "upper floors only"."""
    if plain_code(word) in _YES:
        return "yes"
    if plain_code(word) in _NO or _TSUNAMI_DENIED.search(word):
        return "no"
    if re.search(_TSUNAMI, word) or _EVERY_HAZARD.search(word):
        return "yes"
    if word in BLANKS:
        return "blank"
    return "no" if re.search(_OTHER_HAZARD, word) else "unclear"


def _holds_measurements(layer: Layer, field: str) -> bool:
    """Return whether a field has decimals or metres, and so is the depth of the water."""
    return any(re.search(r"\d\.\d*[1-9]|\d\s*m\b", word) for word in set(layer.words(field)))


def _is_filtered_by_hazard(layer: Layer, field: str, spec: SitesInput) -> bool:
    """Return whether the user's own filter already chooses the sites by their hazard."""
    if spec.filter is None or re.search(_TSUNAMI, fold(spec.filter.contains)):
        return False
    return layer.field(spec.filter.field) in (field, *other_hazard_fields(layer))


def _states_no_hazard(layer: Layer, field: str) -> bool:
    marked = any(not undesignated(layer, other).all() for other in other_hazard_fields(layer))
    return not marked and all(_meaning(word) == "blank" for word in set(layer.words(field)))


def _warn_of_no_marks(layer: Layer, field: str) -> None:
    message = tr(
        "It states no hazard for any site (“{field}”), so all were used. "
        "They may not be safe from a tsunami.",
        field=field,
    )
    remedy = Remedy(
        tr("Mark the sites that are for a tsunami, or confirm that all may be used."),
        tr("Use them all"),
        _USE_ALL,
    )
    layer.notes.caveat("hazards_not_stated", message, EVERYONE, remedy=remedy)


def _note_left_out(layer: Layer, field: str, left_out: Bools) -> None:
    message = tr(
        "Sites left out because “{field}” does not mark them for a tsunami: {count}. "
        "To use them, turn on “Also use sites for other hazards”.",
        field=field,
        count=left_out.sum(),
    )
    layer.note("not_for_tsunami", message, left_out)
    unclear = among(each(_meaning, layer.words(field), object), {"unclear"})
    message = tr(
        "Values of “{field}” that are neither yes nor no ({values}) were taken as no: {count}.",
        field=field,
        values=examples(layer.texts(field)[unclear]),
        count=unclear.sum(),
    )
    layer.note("unknown_flag", message, unclear)
