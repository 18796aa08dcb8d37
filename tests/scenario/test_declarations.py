"""Each key is declared once, and the form, the report and the manual keep to that."""

import dataclasses
import re

import pytest
from mixed_evacuation.core.results.assumptions import assumptions
from mixed_evacuation.core.scenario import Questions, Settings, scenario_from_dict
from mixed_evacuation.core.scenario.catalogue import all_entries, all_sources, entries_under
from mixed_evacuation.core.scenario.entries import Choice, Flag, Number
from mixed_evacuation.core.scenario.groups import Group
from mixed_evacuation.language import set_language
from source_tree import ROOT

ENTRIES = all_entries()
MANUAL = (ROOT / "docs" / "scenario.md").read_text(encoding="utf-8")
SETTINGS = [field.name for field in dataclasses.fields(Settings)]


def test_every_entry_is_shown_exactly_once():
    assert sorted(entry.key for entry in entries_under(*Group)) == sorted(ENTRIES)


@pytest.mark.parametrize(("prefix", "record"), [("settings", Settings), ("questions", Questions)])
def test_every_setting_and_question_has_an_entry(prefix, record):
    declared = {key.split(".")[1] for key in ENTRIES if key.startswith(f"{prefix}.")}
    assert declared == {field.name for field in dataclasses.fields(record)}


def test_a_choice_starts_with_its_default():
    choices = [entry for entry in ENTRIES.values() if isinstance(entry, Choice)]
    assert choices
    assert [each.key for each in choices if (each.options[0].value or None) != each.default] == []


def test_processing_names_the_unit_wherever_it_is_not_the_files():
    scaled = [e for e in ENTRIES.values() if isinstance(e, Number) and e.unit.scale != 1]
    assert scaled
    assert [entry.key for entry in scaled if not entry.parameter] == []


def test_entries_follow_the_language():
    set_language("ja")
    try:
        delay = all_entries()["settings.delay_s"]
    finally:
        set_language("en")
    assert delay.unit.symbol == "分"
    assert not delay.label.isascii()
    assert all_entries()["settings.delay_s"].caption == "Set out after (min)"


def test_the_report_names_every_setting_that_was_changed():
    changed = {
        name: not entry.default if isinstance(entry, Flag) else entry.high
        for name in SETTINGS
        if isinstance(entry := ENTRIES.get(f"settings.{name}"), (Flag, Number))
    }
    layers = dict.fromkeys(all_sources(), "file.shp")
    scenario = scenario_from_dict({**layers, "settings": changed}, "/")
    rows = {row["key"]: row["value"] for row in assumptions(scenario, changed["step_s"])}
    assert {name: rows[name] for name in changed} == changed
    assert set(layers) <= set(rows)


@pytest.mark.parametrize("name", SETTINGS)
def test_the_manual_gives_each_settings_default(name):
    (cell,) = re.findall(rf"^\| `{name}` \| ([^|]*) \|", MANUAL, re.MULTILINE)
    default = getattr(Settings(), name)
    if isinstance(default, (bool, str)):
        assert cell == f"`{str(default).lower()}`"
    elif isinstance(default, (int, float)):
        assert float(cell.split()[0].replace(",", "")) == default
    else:
        assert not cell[0].isdigit()


def test_the_manual_names_every_other_key():
    names = {key: key.rpartition(".")[2] for key in ENTRIES if not key.startswith("settings.")}
    assert [key for key, name in names.items() if not re.search(rf'[`."]{name}[`"]', MANUAL)] == []
