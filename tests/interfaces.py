"""Describes the product's interfaces as JSON data, and compares them with the released ones."""

import argparse
import dataclasses
import inspect
import json
import typing
from pathlib import Path

RELEASED = Path(__file__).resolve().parent / "released"
REQUIRED = "(required)"


def released(name):
    return json.loads((RELEASED / name).read_text(encoding="utf-8"))


def describe_object(thing):
    """Return what a caller relies on in a class, a function, a type alias or a constant."""
    if typing.get_origin(thing) is typing.Literal:
        return {"choices": list(typing.get_args(thing))}
    if typing.get_origin(thing):
        return {}
    if inspect.isfunction(thing):
        return _describe_call(thing)
    if not inspect.isclass(thing):
        return {"value": json.loads(json.dumps(thing))}
    members = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {
        **_describe_call(thing.__init__),
        "bases": {base.__name__: {} for base in thing.__mro__[1:] if issubclass(base, Exception)},
        "members": {
            name: _describe_call(member) if inspect.isfunction(member) else {}
            for name, member in members.items()
            if inspect.isfunction(member) or isinstance(member, property)
        },
    }


def _describe_call(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": [each.name for each in parameters if each.kind <= each.VAR_POSITIONAL],
        "defaults": {each.name: _describe_default(each.default) for each in parameters},
    }


def _describe_default(value):
    if value is inspect.Parameter.empty:
        return REQUIRED
    if dataclasses.is_dataclass(value):
        return type(value).__name__
    return value.__name__ if callable(value) else repr(value)


def describe_commands(parser):
    """Return the arguments of each command of `mixevac`; its own are under the empty name."""
    (commands,) = (each for each in parser._actions if isinstance(each, argparse._SubParsersAction))
    return {
        name: {
            "positional": [each.dest for each in command._actions if not each.option_strings],
            "defaults": {
                flag: REQUIRED if each.required else repr(each.default)
                for each in command._actions
                for flag in each.option_strings or [each.dest]
            },
            "values": {
                flag: {"count": each.nargs, "allowed": dict.fromkeys(each.choices or (), True)}
                for each in command._actions
                for flag in each.option_strings or [each.dest]
            },
        }
        for name, command in {"": parser, **commands.choices}.items()
    }


def describe_algorithm(algorithm):
    """Return what a script or a model relies on in a Processing algorithm."""
    parameters = algorithm.parameterDefinitions()
    return {
        "parameters": {each.name(): _describe_parameter(each) for each in parameters},
        "defaults": {
            each.name(): REQUIRED
            if each.defaultValue() is None and not each.flags() & each.Flag.FlagOptional
            else each.defaultValue()
            for each in parameters
        },
        "outputs": {each.name(): each.type() for each in algorithm.outputDefinitions()},
    }


def _describe_parameter(parameter):
    found = {"type": parameter.type()}
    if parameter.flags() & parameter.Flag.FlagOptional:
        found["optional"] = True
    if parameter.type() == "number":
        found["whole"] = parameter.dataType() == parameter.Type.Integer
        found.update(minimum=parameter.minimum(), maximum=parameter.maximum())
    if parameter.type() == "enum":
        found.update(options=parameter.options(), several=parameter.allowMultiple())
    if parameter.type() == "field":
        found["layer"] = parameter.parentLayerParameterName()
    if hasattr(parameter, "dataTypes"):
        found["shapes"] = {str(int(shape)): True for shape in parameter.dataTypes()}
    return found


def breaks(old, new, at=""):
    """Yield each way in which the description `new` fails someone who relied on `old`.

    A mapping may gain keys, a list may grow at its end, a range may widen, and what was required
    may gain a default. Nothing else may change, and nothing new may be required.
    """
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from breaks(value, new[key], f"{at}/{key}")
            else:
                yield f"{at}/{key} is gone"
        yield from (
            f"{at}/{key} is newly required" for key in new.keys() - old if new[key] == REQUIRED
        )
    elif not _still_holds(old, new, at.rpartition("/")[2]):
        yield f"{at} was {old!r} and is {new!r}"


def _still_holds(old, new, key):
    if isinstance(old, list) and isinstance(new, list):
        return new[: len(old)] == old
    if key in ("minimum", "maximum"):
        return new <= old if key == "minimum" else new >= old
    return old in (REQUIRED, new)
