from random import Random

import pytest
from mixed_evacuation.core.text.summaries import head_count
from mixed_evacuation.core.text.wording import amount, count, duration, whole_parts
from mixed_evacuation.language import tr


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 s"), (59.6, "1 min 00 s"), (545, "9 min 05 s"), (7265, "2 h 01 min 05 s"), (None, "-")],
)
def test_durations(seconds, text):
    assert duration(seconds) == text


@pytest.mark.parametrize(
    ("people", "text"),
    [
        (0, "0"),
        (1e-12, "1"),
        (0.4, "1"),
        (1.4, "2"),
        (20.000003, "20"),
        (4744.6, "4,745"),
    ],
)
def test_part_of_a_person_counts_as_a_person(people, text):
    assert count(people) == text


def test_the_saved_give_way_so_that_people_add_up():
    assert head_count(98.6, 1.4) == (98, 2, 0)
    assert head_count(72876.07, 2699.23, 2699.23) == (72876, 0, 2700)
    assert head_count(50, 0.8, 0.4) == (50, 1, 1)  # A full site of 50 still holds 50.


def test_whole_parts_add_up_and_none_moves_by_a_whole_person():
    random = Random(1)
    for _ in range(200):
        parts = [random.choice([0, 7, random.uniform(0, 5)]) for _ in range(random.randint(1, 30))]
        heads = head_count(sum(parts), random.choice([0, random.uniform(0, 3)]))
        rounded = whole_parts(parts, heads.saved)
        assert sum(rounded) == heads.saved
        assert all(abs(part - number) < 1 for part, number in zip(parts, rounded))
    assert whole_parts([0.9, 0.1], most=[0, 5]) == [0, 1]


def test_times_round_to_the_safe_side_but_not_for_the_error_of_floats():
    assert (duration(10.1), duration(10.9, round_down=True)) == ("11 s", "10 s")
    assert duration(0.1 * 3 * 10) == duration(0.3 / 0.1, round_down=True) == "3 s"


def test_a_tiny_amount_is_not_shown_as_nothing():
    assert amount(0.0004) == "0.0004"


def test_amounts_keep_their_zeros_before_the_point():
    assert [amount(value) for value in (0, 600, 1.25, 250_000)] == ["0", "600", "1.25", "250,000"]


@pytest.mark.parametrize(
    ("template", "text"),
    [
        ("All {people} people within reach are safe.", "1 person within reach is safe."),
        (
            "{n} of {all} people are stranded; the rest are safe.",
            "1 of 9 people is stranded; the rest are safe.",
        ),
        (
            "{n} people live there, and are taken to walk.",
            "1 person lives there, and is taken to walk.",
        ),
        (
            "{n} people go to sites, which have no limit.",
            "1 person goes to sites, which have no limit.",
        ),
        ("{n} people cannot reach it; {n} remain.", "1 person cannot reach it; 1 remains."),
        ("The {n} who live far are not counted.", "The 1 who lives far is not counted."),
        ("Roads: {n}. {all} people are safe.", "Roads: 1. 9 people are safe."),
    ],
)
def test_one_is_a_person(template, text):
    assert tr(template, n=count(0.4), people=1, all=9) == text
