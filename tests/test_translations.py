"""Every text that a user can see has one Japanese translation with the same placeholders."""

import ast
import gettext
import subprocess
from string import Formatter

from mixed_evacuation.language import read_catalogue
from source_tree import ROOT, SOURCES

CALLS = [
    (f"{name}:{node.lineno}", node)
    for name, tree in SOURCES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("tr", "Phrase")
]
LITERALS = {node.args[0].value for _, node in CALLS if isinstance(node.args[0], ast.Constant)}
CATALOGUE = ROOT / "resources/translations/ja.po"
JAPANESE = read_catalogue(CATALOGUE)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def test_only_literals_are_translated_so_that_no_user_text_becomes_a_template():
    assert len(CALLS) > 100
    assert [where for where, node in CALLS if not isinstance(node.args[0], ast.Constant)] == []


def test_every_placeholder_is_given_a_value():
    unfilled = [
        where
        for where, node in CALLS
        if isinstance(node.args[0], ast.Constant)
        and all(keyword.arg for keyword in node.keywords)
        and placeholders(node.args[0].value) - {keyword.arg for keyword in node.keywords}
    ]
    assert unfilled == []


def test_every_text_is_translated():
    assert sorted(LITERALS - set(JAPANESE)) == []


def test_no_translation_is_unused():
    assert sorted(set(JAPANESE) - LITERALS) == []


def test_translations_keep_their_placeholders():
    changed = [text for text in JAPANESE if placeholders(JAPANESE[text]) != placeholders(text)]
    assert changed == []


def test_gettext_reads_the_catalogue_as_we_do(tmp_path):
    subprocess.run(["msgfmt", "--check", "-o", tmp_path / "ja.mo", CATALOGUE], check=True)
    with (tmp_path / "ja.mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert {english: compiled.gettext(english) for english in LITERALS} == JAPANESE


def test_a_catalogue_is_read_as_a_translator_saves_it(tmp_path):
    saved = r"""
msgid ""
msgstr "Language: ja\n"

# A translator's remark.
msgid ""
"Two\n"
"lines"
msgstr "二つの"
"\"行\""

#, fuzzy, python-brace-format
#| msgid "Walk"
msgid "Do not walk"
msgstr "徒歩"

msgid "Blank"
msgstr ""

#~ msgid "Gone"
#~ msgstr "削除"

msgid "Last"
msgstr "最後" """
    path = tmp_path / "ja.po"
    path.write_bytes(saved.replace("\n", "\r\n").encode("utf-8-sig"))
    assert read_catalogue(path) == {"Two\nlines": '二つの"行"', "Last": "最後"}


def test_the_glossary_is_kept_to():
    lines = (ROOT / "docs/glossary.md").read_text("utf-8").splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line[:1] == "|"]
    terms = [(row[1], row[2].split("、")) for row in rows[2:] if row[2]]
    assert len(terms) > 5
    strays = [
        (word, text)
        for term, avoided in terms
        for text in JAPANESE.values()
        for word in avoided
        if word in text.replace(term, "")
    ]
    assert strays == []
