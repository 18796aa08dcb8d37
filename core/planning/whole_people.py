"""Rounds the people of each source, for the rules under which routes carry whole people."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...language import tr
from ..inputs.town import Note
from ..model import Floats, Ints
from ..network.demand.classes import class_numbers
from ..network.mapped import MappedNetwork
from ..text.wording import amount


def with_whole_people(mapped: MappedNetwork) -> MappedNetwork:
    """Return the network with whole people. Fractions are passed on, never dropped."""
    sources = mapped.network.sources
    district = np.zeros(len(sources.people)) if sources.district is None else sources.district
    order = np.lexsort((sources.vertex[:, 0], district, class_numbers(mapped.sources)))
    people = _carry_fractions(sources.people, order)
    limit = sources.car_limit
    if limit is not None:
        share = np.minimum(limit, sources.people) / np.maximum(sources.people, 1e-300)
        limit = np.minimum(_carry_fractions(share * people, order), people)
    network = mapped.network.with_sources(people=people, car_limit=limit)
    if np.allclose(people, sources.people, rtol=0, atol=1e-6):
        return replace(mapped, network=network)
    exact = float(sources.people.sum())
    total = float(people.sum() + mapped.unplaced["people"].sum())
    message = tr("This rule needs whole people, so fractions were gathered on nearby streets.")
    if abs(total - mapped.people) > 1e-3:
        before, after = amount(mapped.people), amount(total)
        message += " " + tr("The total went from {before} to {after}.", before=before, after=after)
    return replace(
        mapped,
        network=network,
        sources=mapped.sources.assign(people=people),
        people=total,
        people_rounded_up=math.ceil(exact - 1e-6) - exact,
        notes=(*mapped.notes, Note("whole_people", message)),
    )


def _carry_fractions(values: Floats, order: Ints) -> Floats:
    """Round the running total up, so that every run of rows keeps its sum to within one."""
    whole = np.empty(len(values))
    whole[order] = np.diff(np.ceil(np.cumsum(values[order]) - 1e-6), prepend=0)
    return np.abs(whole)  # ceil gives -0.0
