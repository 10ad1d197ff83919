"""Spectra that come as a load history, or in classes."""

import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import SpectrumOptions
from ptsopt.studies.reading.tables.spectra import read_spectrum

ASTM = (-2, 1, -3, 5, -1, 3, -4, 4, -2)  # the example of rainflow counting in ASTM E1049


def levels(path, life_unit, **options):
    table = read_spectrum(path, SpectrumOptions(**options), life_unit=life_unit, study_key="spectrum")
    return dict(zip(table.loads.tolist(), table.amounts.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "Time (min),Temp (C)¶0,40¶30,60¶60,60¶90,40¶120,80",
        "Timestamp,Temp (C)¶2024-03-01 23:00,40¶2024-03-01 23:30,60¶2024-03-02 00:00,60¶2024-03-02 00:30,40¶"
        "2024-03-02 01:00,80",
        "Uhrzeit;Temperatur (°C)¶23:00;40¶23:30;60¶00:00;60¶00:30;40¶01:00;80",
    ],
)
def test_a_history_gives_the_time_at_each_load(written, text):
    with pytest.raises(InputError, match=r"spectrum\.history = true"):
        levels(written(text), "h")
    assert levels(written(text), "h", history=True) == pytest.approx({40: 1, 60: 1, 80: 0.5})


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", " "])
@pytest.mark.parametrize(
    "times",
    [
        ("2024-03-13 18:00:00", "2024-03-14 00:00:00", "2024-03-14 12:00:00"),
        ("13.03.2024 18:00", "14.03.2024 00:00", "14.03.2024 12:00"),
        ("2024/03/13 18:00", "2024/03/14 00:00", "2024/03/14 12:00"),
        ("45364.75", "45365", "45365.5"),
        ("1710352800", "1710374400", "1710417600"),
    ],
)
def test_timestamps_in_any_spelling(written, times, separator):
    rows = [("Timestamp", "Temp (°C)"), *zip(times, ("40.5", "60", "-4"), strict=True)]
    path = written("¶".join(map(separator.join, rows)))
    assert levels(path, "h", history=True) == pytest.approx({40.5: 6, 60: 12, -4: 9})


@pytest.mark.parametrize(("header", "row"), [("Stress (MPa)", "{1}"), ("Sample,Stress (MPa)", "{0},{1}")])
def test_a_history_gives_the_cycles_of_the_standard(written, header, row):
    path = written("¶".join([header, *(row.format(*pair) for pair in enumerate(ASTM))]))
    with pytest.raises(InputError, match=r"spectrum\.history = true"):
        levels(path, "cycles")
    assert levels(path, "cycles", history=True, ranges=False) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert levels(path, "cycles", history=True) == {1.5: 0.5, 2: 1.5, 3: 0.5, 4: 1, 4.5: 0.5}


@pytest.mark.parametrize(
    "text",
    [
        "From (°C),To (°C),Hours¶-40,-20,100¶-20,40,6000¶40,80,900",
        "Temperature (°C),Hours¶-40 to -20,100¶-20...40,6000¶40 – 80,900",
        "Temperature (°C),Hours¶<-20,100¶-20 - 40,6000¶40 - 80,900",
        "Temperatur;Stunden¶bis -20;100¶-20 bis 40;6000¶40 bis 80;900",
    ],
)
def test_classes_are_read_at_their_upper_ends(written, text):
    assert levels(written(text), "h") == {-20: 100, 40: 6000, 80: 900}


def test_an_open_class_needs_an_end(written):
    with pytest.raises(InputError, match="write both its ends"):
        levels(written("Temperature (°C),Hours¶20-40,6000¶>40,900"), "h")
