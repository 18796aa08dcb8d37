"""GSI's road centrelines (RdCL): in words in its digital map, and as codes in its vector tiles."""

from __future__ import annotations

from dataclasses import replace

from ....language import Phrase
from ..formats.layer import Layer, each
from ..formats.numbers import METRES, parse_least
from .gsi_road_edges import FEATURE_CODE, is_road_edges
from .product import Product, ProductField, find_field, plain_code

CENTIMETRES_FROM = 100
"""The tiles give widths in centimetres and the map in metres. No road is 100 m or 99 cm wide."""
_WIDTH = ("Width", "vt_width")
_KIND_BY_TENS = {"270": "", "271": "service", "272": "path", "273": "steps"}
_STRUCTURE_BY_UNITS = {"1": "ground", "2": "ground", "3": "bridge", "4": "tunnel"}


def _prepare(layer: Layer) -> Layer:
    columns = {}
    if width := find_field(layer, *_WIDTH):
        columns[width] = each(_in_metres, layer.words(width), object)
    if code := find_field(layer, *FEATURE_CODE):
        columns[code] = each(_feature, layer.words(code), object)
    return replace(layer, table=layer.table.assign(**columns))


def _in_metres(word: str) -> str:
    width = parse_least(word, METRES)
    if width >= CENTIMETRES_FROM:
        return f"{width:g} cm"
    return "" if width == 0 or word.startswith("-") else word


def _feature(word: str) -> str:
    """Return what a feature code such as 2723 says. A tile's roads come with their edges."""
    code = plain_code(word)
    if code[:3] in _KIND_BY_TENS and code[3:] in _STRUCTURE_BY_UNITS:
        return f"{_KIND_BY_TENS[code[:3]]};{_STRUCTURE_BY_UNITS[code[3:]]}"
    is_other_feature = len(code) == 4 and code.isdigit() and not code.startswith("27")
    return "not_a_road" if is_other_feature else word


PRODUCT = Product(
    name=Phrase("GSI road centrelines"),
    role="roads",
    cut_at_overpasses=True,
    recognised_by=(
        *(("rnkWidth",), ("rdCtg",), ("vt_rnkwidth",), ("vt_rdctg",)),
        *(("ftCode", "lvOrder"), ("vt_code", "vt_lvorder")),
    ),
    confirm=lambda layer: not is_road_edges(layer),
    prepare=_prepare,
    fields=(
        ProductField(
            ("rdCtg", "vt_rdctg"),
            keys=("roads.class",),
            codes={
                **dict.fromkeys(("0", "主要道路"), "primary"),
                "1": "secondary",
                "3": "motorway",
                **dict.fromkeys(("2", "5", "6", "その他", "不明"), "unclassified"),
            },
        ),
        ProductField(
            ("type",),
            keys=("roads.class",),
            codes={"0": "", "1": "service", "2": "path", "3": "steps", "4": "", "その他": ""},
        ),
        ProductField(
            ("motorway", "vt_motorway"),
            keys=("roads.class",),
            codes={"0": "", "1": "motorway", "9": "", "true": "motorway", "false": ""},
        ),
        ProductField(
            ("state",),
            keys=("roads.bridge", "roads.tunnel"),
            codes={
                **dict.fromkeys(("0", "3", "5", "6", "その他"), "ground"),
                "1": "bridge",
                "2": "tunnel",
                "4": "construction",
            },
        ),
        ProductField(FEATURE_CODE, keys=("roads.class", "roads.bridge", "roads.tunnel")),
        ProductField(("class",), keys=("roads.class",), codes={"RdCL": "", "RdEdg": "not_a_road"}),
        ProductField(("lvOrder", "vt_lvorder"), keys=("roads.level",)),
        ProductField(_WIDTH, keys=("roads.width",)),
        ProductField(
            ("rnkWidth", "vt_rnkwidth"),
            keys=("roads.width",),
            codes={
                "0": "3m未満",
                "1": "3m-5.5m未満",
                "2": "5.5m-13m未満",
                "3": "13m-19.5m未満",
                "4": "19.5m以上",
                **dict.fromkeys(("5", "6", "その他"), ""),
            },
        ),
    ),
)
