import math

import pytest
from mixed_evacuation.core.inputs.formats import numbers
from mixed_evacuation.core.scenario.field_names import fold
from mixed_evacuation.core.text.encoding import detect_encoding

NAN = math.nan


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("3,5", 3.5),
        ("3 m", 3),
        ("3.5m", 3.5),
        ("12'6\"", 3.81),
        ("12'", 3.6576),
        ("10 ft", 3.048),
        ("['4', '2']", 2),
        ("[4,2]", 2),
        ("['3,5', '4']", 3.5),
        ("4;6", 4),
        ("3.0m〜5.5m", 3),
        ("3m-5.5m未満", 3),
        ("5.5m以上13m未満", 5.5),
        ("19.5m以上", 19.5),
        ("3m未満", 1.5),
        ("幅員３．５ｍ", 3.5),
        ("250 cm", 2.5),
        ("-3", NAN),
        ("wide", NAN),
        ("2 lanes", NAN),
    ],
)
def test_widths(text, metres):
    assert numbers.parse_least(fold(text), numbers.METRES) == pytest.approx(metres, nan_ok=True)


@pytest.mark.parametrize(("text", "speed"), [("30 mph", 48.28032), ("70|100", 70), ("40km/h", 40)])
def test_speeds(text, speed):
    assert numbers.parse_least(text, numbers.KM_PER_HOUR) == pytest.approx(speed)


@pytest.mark.parametrize(
    ("text", "comma", "count"),
    [
        ("1,234", False, 1234),
        ("1,234", True, 1.234),
        ("1.234", True, 1234),
        ("1.234,5", False, 1234.5),
        ("12,5", False, 12.5),
        ("1 234", False, 1234),
        ("1\u00a0234", False, 1234),
        ("約１，２００人", False, 1200),
        ("1e3", False, 1000),
        ("1e999", False, NAN),
        ("1,23,4", False, NAN),
        ("100-200", False, NAN),
    ],
)
def test_counts(text, comma, count):
    found = numbers.parse_count(fold(text), decimal_comma=comma)
    assert found == pytest.approx(count, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("750", 750), ("12:30", 750), ("12分30秒", 750), ("10〜20分", 600), ("12.5 min", 750)]
    + [("1,200秒", 1200), ("1,200〜1,800", 1200)],
)
def test_times(text, seconds):
    assert numbers.parse_seconds(fold(text), 1) == seconds


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("135.5", 135.5), ("135,500", 135.5), ("135°30′36″E", 135.51), ("北緯33度45分", 33.75)]
    + [("-123.9", -123.9), ("123.9 W", -123.9), ("−123.9°", -123.9), ("135°30.6′", 135.51)]
    + [(text, 135.51) for text in ("135°30’36”", "135゜30´36″", "135º30'36''", "135˚30ʹ36ʺ")]
    + [(text, 135.51) for text in ("135 30 36", "135-30-36", "135.30.36.0", "135d30m36s")]
    + [("１３５度３０分３６秒", 135.51), ("135°30′36,9″", 135.51025), ("135°30′36″9", 135.51025)]
    + [
        ("33d45m00sS", -33.75),
        ("-0°30′", -0.5),
        ("123.9-", -123.9),
        ("-247 000", -247_000),
        ("3,730,000", 3_730_000),
    ]
    + [("135°75′00″", NAN), ("135°30′75″", NAN), ("1-2-3 Shiba", NAN)],
)
def test_coordinates(text, degrees):
    assert numbers.parse_coordinate(fold(text)) == pytest.approx(degrees, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("避難所,人口", "cp932"), ("避難所,人口", "euc_jp"), ("Église Saint-Rémy, Zürich", "cp1252")],
)
def test_legacy_encodings_are_guessed_and_said_to_be(text, encoding):
    assert detect_encoding(text.encode(encoding)) == (encoding, True)
