"""Models and scripts made with the released version still find their Processing parameters."""

from interfaces import breaks, describe_algorithm, released
from mixed_evacuation.ui.processing.provider import Provider


def test_every_released_algorithm_keeps_its_parameters_and_outputs():
    provider = Provider()
    provider.refreshAlgorithms()
    today = {each.id(): describe_algorithm(each) for each in provider.algorithms()}
    assert list(breaks(released("processing.json"), today)) == []
