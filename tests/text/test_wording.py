import pytest
from mixed_evacuation.core.text.wording import amount, count, duration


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
        (1e-12, "0.01"),
        (0.07, "0.07"),
        (0.001, "0.01"),
        (0.4, "0.4"),
        (0.999, "1"),
        (4744.6, "4,745"),
    ],
)
def test_part_of_a_person_is_never_shown_as_nobody(people, text):
    assert count(people) == text


def test_times_round_to_the_safe_side_but_not_for_the_error_of_floats():
    assert (duration(10.1), duration(10.9, round_down=True)) == ("11 s", "10 s")
    assert duration(0.1 * 3 * 10) == duration(0.3 / 0.1, round_down=True) == "3 s"


def test_a_tiny_amount_is_not_shown_as_nothing():
    assert amount(0.0004) == "0.0004"


def test_amounts_keep_their_zeros_before_the_point():
    assert [amount(value) for value in (0, 600, 1.25, 250_000)] == ["0", "600", "1.25", "250,000"]
