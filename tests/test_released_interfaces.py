"""Scripts written for the released version still run: its Python names and its command line."""

from importlib import import_module

import pytest
from interfaces import breaks, describe_commands, describe_object, released
from mixed_evacuation.core.cli.arguments import make_parser

MODULES = released("python.json")


@pytest.mark.parametrize("path", MODULES)
def test_every_released_name_imports_and_takes_the_same_arguments(path):
    module = import_module(f"mixed_evacuation.{path}")
    names = [name for name in MODULES[path] if hasattr(module, name)]
    today = {name: describe_object(getattr(module, name)) for name in names}
    assert list(breaks(MODULES[path], today)) == []


def test_every_released_command_takes_the_same_flags():
    assert list(breaks(released("commands.json"), describe_commands(make_parser()))) == []


@pytest.mark.parametrize(
    ("changed", "compatible"),
    [
        (lambda a, b=1, d=3, *, c=2, e=4: None, True),
        (lambda a=0, b=1, c=2: None, True),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_only_changes_that_break_a_caller_are_reported(changed, compatible):
    before = describe_object(lambda a, b=1, *, c=2: None)
    assert any(breaks(before, describe_object(changed))) != compatible
