"""Decodes text files as Windows and spreadsheets save them. Standard library only."""

from __future__ import annotations

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAPANESE = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]")
_JAPANESE_WORD = re.compile(_JAPANESE.pattern + "{2}|[\uff66-\uff9f]{3}")
_INSIDE_LATIN_WORD = re.compile("[a-zA-Z][\u4e00-\u9fff][a-z]")


def detect_encoding(data: bytes) -> tuple[str, bool]:
    """Return the encoding of `data`, and whether that is a guess rather than marked or UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, False
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"), False
    if _decoded(data, "utf-8") is not None:
        return "utf-8", False
    # Nearly any bytes decode as Shift-JIS, so ask that the result also reads as Japanese.
    readings = {name: _decoded(data, name) for name in ("cp932", "euc_jp")}
    scores = {name: len(_JAPANESE.findall(text)) for name, text in readings.items() if text}
    if scores:
        best = max(scores, key=lambda name: scores[name])
        text = readings[best] or ""
        if _JAPANESE_WORD.search(text) or (scores[best] and not _INSIDE_LATIN_WORD.search(text)):
            return best, True
    # A shapefile cuts long values in mid-character, which spoils a strict decoding.
    high = sum(byte > 127 for byte in data)
    for name in ("utf-8", "cp932"):
        text = data.decode(name, errors="replace")
        words = len(_JAPANESE_WORD.findall(text))
        if text.count("\ufffd") * 10 < high and (name == "utf-8" or words * 10 > high):
            return name, True
    return ("cp1252" if _decoded(data, "cp1252") is not None else "latin-1"), True


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
