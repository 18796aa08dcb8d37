"""One list of sites, typed in ways that mislead a count of delimiters or of filled cells."""

FIELDS = ["名称", "経度", "緯度", "収容人数"]
_HEADER, _ROW = ",".join(FIELDS), "高台,135.3,33.7,70"
TABLES = {
    "bars": f"{_HEADER}\n{_ROW}\n".replace(",", "|"),
    "a wide title": f"避難場所一覧,令和6年,4月,防災課\r\n\r\n{_HEADER}\r\n{_ROW}\r\n",
    "a title of two lines": f'"避難場所\n一覧"\n{_HEADER}\n{_ROW}\n',
    "many remarks": "注意事項\n" * 25 + f"{_HEADER}\n{_ROW}\n".replace(",", "\t"),
    "more commas than semicolons": ";".join(FIELDS) + "\n高台,東,西,南,北;135,3;33,7;70" * 3,
    "spaces around names": " , ".join(FIELDS) + f"\n{_ROW}\n",
}
