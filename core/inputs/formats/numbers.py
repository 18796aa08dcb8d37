"""Reads numbers as people write them. Every function takes text that has been through `fold`."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

import numpy as np

from ...model import Floats

NAN = math.nan
BLANKS = frozenset(
    {"", "*", "**", "***", "x", "-", "--", "ー", "―", "—", "–", "‐", "−", "...", ".", "?"}
    | {"na", "n/a", "#n/a", "nan", "null", "none", "<null>", "unknown", "不明", "秘匿", "未定"}
)
METRES = {"": 1.0, "m": 1.0, "メートル": 1.0, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "'": 0.3048}
METRES.update(dict.fromkeys(("meter", "meters", "metre", "metres"), 1.0))
KM_PER_HOUR = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "m/s": 3.6}
SECONDS = {"s": 1.0, "sec": 1.0, "秒": 1.0, "min": 60.0, "分": 60.0, "h": 3600.0, "時間": 3600.0}

_DECORATION = re.compile(r"^(約|approx\.?|ca\.|[~¥$€])\s*|\s*(人|名|台|円|m2|平米|people|persons)$")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}({group}\d{{3}})+({point}\d+)?"
_POINT_GROUPED = re.compile(_GROUPED.format(group="[, ']", point=r"\."))
_COMMA_GROUPED = re.compile(_GROUPED.format(group="[. ']", point=","))
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_FEET_INCHES = re.compile(r"(\d+)\s*['′]\s*(\d+(?:\.\d+)?)\s*(?:\"|''|′′)?")
_QUANTITY = re.compile(
    r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|\.\d+)\s*(km/h|m/s|[a-z]+|メートル|時間|[分秒'])?"
)
_BELOW = re.compile(r"未満|以下|^<|^≤|^~|^〜|^under|^less than")
_HEMISPHERE = re.compile(r"^(北緯|南緯|東経|西経|[nsew+−-])\s*|\s*[nsew]$")
# Any marks part degrees, minutes and seconds: typed, curly or full-width ones, letters or spaces.
_MARKS = r"(?:[^\w.,]|[度分秒dmoʹʺʼ])"
_SEXAGESIMAL = re.compile(
    rf"(\d{{1,3}}){_MARKS}+(?:(\d\d?){_MARKS}+)?(\d\d?(?:[.,]\d+)?)(?:(?:[\"”′'’秒]+)\.?(\d+))?{_MARKS}*"
)
_DOTTED_DEGREES = re.compile(r"(\d{1,3})\.(\d\d?)\.(\d\d?(?:\.\d+)?)()")


def undecorated(text: str) -> str:
    """Return a number without the words and signs around it, such as 約 and 人."""
    return _DECORATION.sub("", text).replace("−", "-").replace("’", "'")


def has_decimal_comma(text: str) -> bool:
    """Return whether `text` is a number whose comma can only be a decimal mark."""
    return (
        "," in text
        and not _POINT_GROUPED.fullmatch(text)
        and bool(_DECIMAL_COMMA.fullmatch(text) or _COMMA_GROUPED.fullmatch(text))
    )


def parse_count(text: str, *, decimal_comma: bool = False) -> float:
    """Return the one number in `text`, such as `1,234人`, or NaN."""
    text = undecorated(text)
    if decimal_comma and (_COMMA_GROUPED.fullmatch(text) or _DECIMAL_COMMA.fullmatch(text)):
        text = re.sub("[. ']", "", text).replace(",", ".")
    elif _POINT_GROUPED.fullmatch(text):
        text = re.sub("[, ']", "", text)
    elif has_decimal_comma(text):
        return parse_count(text, decimal_comma=True)
    value = float(text) if _PLAIN.fullmatch(text) else NAN
    return value if math.isfinite(value) else NAN


def parse_least(text: str, units: Mapping[str, float]) -> float:
    """Return the least of a quantity, a list or a range, or NaN. "Under 3 m" is half of 3 m."""
    values = _quantities(text, units)
    if len(values) == 1 and _BELOW.search(text):
        return values[0] / 2
    return min(values, default=NAN)


def parse_most(text: str, units: Mapping[str, float]) -> float:
    """Return the top of a range, or NaN. "5 m or more" has no top."""
    values = _quantities(text, units)
    if len(values) == 1 and re.search(r"以上|超|^>|^≥|[+~〜-]$", text):
        return math.inf
    # "Under 0.3 m" does not reach 0.3 m.
    return max(values, default=NAN) * (1 - 1e-9 if re.search("未満|<", text) else 1)


def parse_seconds(text: str, unit_s: float) -> float:
    """Return the earliest time in `text`: `750`, `12:30`, `12分30秒` or `10〜20分`; or NaN."""
    clock = re.fullmatch(r"(?:(\d+):)?(\d+):(\d\d)", text)
    clock = clock or re.fullmatch(r"(?:(\d+)時間)?(\d+)分(?:(\d+)秒)?", text)
    if clock:
        hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return 3600 * hours + 60 * minutes + seconds
    if _POINT_GROUPED.fullmatch(text):
        return parse_count(text) * unit_s
    text = re.sub(r"(?<![\d,])([1-9]\d?),(\d{3})(?![\d,])", r"\1\2", text)  # As in 1,200秒.
    return parse_least(text, {"": unit_s, "minutes": 60.0, "seconds": 1.0, **SECONDS})


def parse_coordinate(text: str) -> float:
    """Return a decimal coordinate, or one in degrees, minutes and seconds, or NaN."""
    if _PLAIN.fullmatch(text):
        return parse_count(text)
    text = re.sub(r"(?<=\d)(m\s*[\d.]+)s", r"\1", text)  # In 33d46m17s, the s is not south.
    sign = -1 if re.search(r"^[sw−-]|[sw−-]$|南緯|西経", text) else 1
    text = _HEMISPHERE.sub("", text)
    # Metres in thousands, such as 247 000, have three digits where minutes have two.
    parts = _SEXAGESIMAL.fullmatch(text) or _DOTTED_DEGREES.fullmatch(text)
    if not parts:
        text = re.sub(rf"{_MARKS}+$", "", text)
        return sign * parse_count(text, decimal_comma=text.count(",") == 1 and "." not in text)
    degrees, minutes, last, decimals = parts.groups()
    if decimals and not (minutes and last.isdigit()):
        return NAN
    last = last.replace(",", ".") + (f".{decimals}" if decimals else "")  # As in 17″25.
    minute, second = (float(minutes), float(last)) if minutes else (float(last), 0.0)
    return sign * (int(degrees) + minute / 60 + second / 3600) if minute < 60 >= second else NAN


def unpack_degrees(packed: Floats) -> Floats:
    """Return the degrees that 135.1919 means as 135°19′19″, or NaN where it cannot mean any."""
    degrees, rest = np.divmod((np.abs(packed) * 10_000).round(6), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    value = np.copysign(degrees + minutes / 60 + seconds / 3600, packed)
    return np.where((minutes < 60) & (seconds <= 60), value, np.nan)


def _quantities(text: str, units: Mapping[str, float]) -> list[float]:
    if "ft" in units:
        text = _FEET_INCHES.sub(lambda m: f"{int(m[1]) + float(m[2]) / 12}ft", text)
    if text.startswith("["):
        text = (text if "'" in text else text.replace(",", ";")).replace("'", " ")
    if re.match(r"\[?\s*[-−]", text):
        return []
    values = []
    unit = ""
    # Backwards, so that in "10-20 min" the unit reaches the first number too.
    for digits, written in reversed(_QUANTITY.findall(text)):
        unit = unit if written in ("", "to") else written
        if unit not in units:
            return []
        values.append(float(digits.replace(",", ".")) * units[unit])
    return values
