"""Day and night: further layers of people, and the named cases that combine them with the homes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...language import Phrase, tr
from ..errors import InputError
from ..text import schema
from ..text.wording import amount
from .entries import Column, Entry, Source
from .groups import Group
from .layer import Input
from .population import COUNT_NAMES
from .presets import at_night
from .settings import Settings

PEOPLE_LAYERS = HOMES, SCHOOLS, WORKPLACES, VISITORS = (
    "population",
    "schools",
    "workplaces",
    "visitors",
)
"""The scenario's keys for layers of people, which are also the keys of a case."""
MOST_CASES = 12
"""Each is planned in full, so more belong in a batch."""
MOST_TIMES = 10
"""A layer may count this many times over. A larger number is probably a percentage."""

_PART = schema.field_or(schema.number(0, MOST_TIMES))


@dataclass(frozen=True)
class MorePeopleInput(Input):
    """People who are not at home. They belong to the district of the homes in which they are."""

    count: str | float | None = Column(
        Phrase("People"),
        Phrase("How many people each feature has."),
        group=Group.CASES,
        known=COUNT_NAMES,
        constant="number",
    ).field()
    slow: str | float | None = Column(
        Phrase("Slow walkers"),
        Phrase("Their number in each feature, such as small children, or their share from 0 to 1."),
        group=Group.CASES,
        constant="share",
    ).field()
    must_drive: str | None = Column(
        Phrase("Cannot walk"),
        Phrase("The number of people who must be driven, in each population feature."),
        group=Group.CASES,
    ).field()
    car_share: str | float | None = Column(
        Phrase("May go by car"),
        Phrase("The share who may go by car, from 0 to 1, in each population feature."),
        group=Group.CASES,
        constant="share",
    ).field()


def more_people(label: str, help_text: str, report_label: str) -> Any:
    """Return the scenario's field for a further layer of people."""
    return Source(
        label,
        help_text,
        group=Group.CASES,
        report_label=report_label,
        record=MorePeopleInput,
        shapes=("point", "polygon", "raster", "table"),
    ).field()


@dataclass(frozen=True)
class PopulationCase:
    """Who is where at one time. A layer that it does not mention counts in full.

    Each layer has a number that multiplies its people, or the field that counts them instead.
    """

    name: str = schema.key(schema.label)
    population: str | float = schema.key(_PART, 1.0)
    schools: str | float = schema.key(_PART, 1.0)
    workplaces: str | float = schema.key(_PART, 1.0)
    visitors: str | float = schema.key(_PART, 1.0)
    night: bool = schema.key(schema.flag, False)
    """Whether people walk more slowly and set out later, as `presets.at_night` has it."""

    def part(self, layer: str) -> str | float:
        """Return what it takes of one of `PEOPLE_LAYERS`."""
        value: str | float = getattr(self, layer)
        return value

    def applied_to(self, settings: Settings) -> Settings:
        """Return `settings` as they are in this case."""
        if not self.night:
            return settings
        changed = at_night({f"settings.{name}": value for name, value in vars(settings).items()})
        return replace(settings, **{key.partition(".")[2]: value for key, value in changed.items()})

    def describe(self, layers: Sequence[str]) -> str:
        """Return in words what it takes of these layers."""
        names, parts = layer_headings(), []
        for layer in layers:
            part = self.part(layer)
            taken = f"“{part}”" if isinstance(part, str) else f"{amount(100 * part)} %"
            parts.append(f"{names[layer]} {taken}")
        night = [tr("at night: 80 % of the walking speed, and 5 min later")] * self.night
        return ", ".join([*parts, *night])


@dataclass(frozen=True)
class CaseList(Entry):
    """A list of `PopulationCase`, each with a name of its own."""

    def parser(self) -> schema.Parser:
        return _read_cases


def layer_headings() -> dict[str, str]:
    """Return what a table of cases calls each of `PEOPLE_LAYERS`."""
    names = tr("At home"), tr("Schools"), tr("Workplaces"), tr("Beach and visitors")
    return dict(zip(PEOPLE_LAYERS, names))


def people_layers(scenario: Any) -> list[str]:
    """Return those of `PEOPLE_LAYERS` that a `Scenario` gives."""
    return [layer for layer in PEOPLE_LAYERS if getattr(scenario, layer) is not None]


def shown_case(scenario: Any) -> PopulationCase | None:
    """Return the case that a `Scenario`'s maps and headline are about, if it has cases."""
    wanted = scenario.shown_case
    found = next((case for case in scenario.cases if wanted in (None, "", case.name)), None)
    if wanted and found is None:
        raise InputError(
            tr(
                "There is no case “{name}” to show (“shown_case”). The cases are: {names}.",
                name=wanted,
                names=", ".join(case.name for case in scenario.cases) or "-",
            )
        )
    return found


def require_sound_cases(scenario: Any) -> None:
    """Refuse a `Scenario` whose cases do not fit its layers or its preset."""
    shown_case(scenario)
    given = people_layers(scenario)
    for case in scenario.cases:
        for layer in PEOPLE_LAYERS:
            if layer not in given and case.part(layer) not in (0, 1):
                raise InputError(
                    tr(
                        "The case “{name}” takes people from “{input}”, but no such layer is "
                        "given. Give it, or change the case.",
                        name=case.name,
                        input=layer_headings()[layer],
                    )
                )
        if all(case.part(layer) == 0 for layer in given):
            raise InputError(
                tr("The case “{name}” has nobody in it. Let some layer count.", name=case.name)
            )
        if case.night and (scenario.settings.preset or "").endswith("-night"):
            raise InputError(
                tr(
                    "The case “{name}” is at night, and so is the preset, which would slow people "
                    "twice. Choose the preset for the day.",
                    name=case.name,
                )
            )


def _read_cases(value: Any, where: str, base: Path) -> tuple[PopulationCase, ...]:
    parse = schema.many(schema.record(PopulationCase))
    cases: tuple[PopulationCase, ...] = parse(value, where, base)
    names = [case.name.strip() for case in cases]
    if not all(names) or len(set(names)) < len(names):
        raise InputError(tr("Give each case a name of its own, such as Day and Night."))
    if len(cases) > MOST_CASES:
        raise InputError(
            tr("A run can hold {count} cases. Put the others in another.", count=MOST_CASES)
        )
    for index, case in enumerate(cases):
        for layer in PEOPLE_LAYERS:
            if case.part(layer) == "":
                expected = tr("a number, or the name of a field")
                raise schema.wrong("", f"{where}[{index}].{layer}", expected)
    return cases
