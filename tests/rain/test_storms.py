import numpy as np
import pytest

from aguacero.rain.intervals import Intervals
from aguacero.rain.maxima import sliding_maximum
from aguacero.rain.storms import find_storms, minor_storm_mm_h
from tests.support import rain_table

# Sistemas de alcantarillado para aguas pluviales, examples IV.1 to IV.3.
CHART = Intervals.from_mass_curve(
    np.array([0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 80, 100, 120]),
    np.array([0, 8, 15, 22, 34, 40, 53, 67, 80, 87, 92, 97, 104, 111, 115]),
)
DURATIONS_MIN = np.array([5, 10, 15, 20, 30, 45, 60, 80, 100, 120])


def test_the_textbooks_maxima_and_minor_storm_threshold():
    assert [sliding_maximum(CHART, d)[0] for d in DURATIONS_MIN] == [14, 27, 40, 47, 65, 87, 97, 104, 111, 115]
    assert minor_storm_mm_h(DURATIONS_MIN).tolist() == [120, 75, 60, 52.5, 45, 40, 37.5, 35.625, 34.5, 33.75]


def test_the_textbooks_storm():
    (storm,) = find_storms(CHART, 360, 0).itertuples()
    assert (storm.duration_min, storm.depth_mm, storm.is_minor) == (120, 115, False)
    assert (storm.peak_10min_mm_h, storm.peak_30min_mm_h, storm.peak_60min_mm_h) == (162, 130, 97)
    assert storm.mass_curve[::5] == pytest.approx(np.array([0, 53, 97, 107.5, 115]) / 115, abs=1e-4)


def test_the_dry_gap_separates_storms_and_a_hole_in_one_is_noted():
    record = Intervals.of(rain_table([2, 0, 0, 3, 0, 0, 0, 4, np.nan, 1], step_min=60))
    storms = find_storms(record, 180, 0)
    assert storms[["depth_mm", "duration_min", "is_complete", "peak_60min_mm_h"]].to_numpy().tolist() == [
        [5, 240, True, 3],
        [5, 180, False, 4],
    ]
    assert storms["peak_10min_mm_h"].isna().all()
