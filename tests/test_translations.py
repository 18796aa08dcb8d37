"""Every text that a user can see has one Japanese translation with the same placeholders."""

import ast
import json
from collections import defaultdict
from string import Formatter

from source_tree import ROOT, SOURCES

CALLS = [
    (f"{name}:{node.lineno}", node)
    for name, tree in SOURCES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("tr", "Phrase")
]
LITERALS = {node.args[0].value for _, node in CALLS if isinstance(node.args[0], ast.Constant)}
JAPANESE = defaultdict(set)
for path in (ROOT / "resources/translations/ja").glob("*.json"):
    for english, japanese in json.loads(path.read_text("utf-8"), object_pairs_hook=list):
        JAPANESE[english].add(japanese)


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


def test_the_catalogues_agree_with_each_other():
    assert {english: texts for english, texts in JAPANESE.items() if len(texts) > 1} == {}


def test_translations_keep_their_placeholders():
    changed = [
        english
        for english, texts in JAPANESE.items()
        if any(not text or placeholders(text) != placeholders(english) for text in texts)
    ]
    assert changed == []
