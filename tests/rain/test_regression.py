import numpy as np
import pandas as pd
import pytest

from aguacero.rain.regression import estimate_from, rank_donors
from tests.support import daily_rain


def test_chereques_example_of_the_best_regression():
    station = pd.Series(
        [786, 846, 1332, 918, None, 930, 1115, 887, 800, 857, 930, None, 888, 915, 817, 999], dtype=float
    )
    neighbours = pd.DataFrame(
        {
            "C": [765, 876, 1020, 641, 918, 781, 849, 807, 875, 947, 889, 799, 871, 1000, 933, 849],
            "B": [628, 708, 1112, 816, 830, 803, 1020, 867, 1056, 847, 756, 918, 793, 1002, 831, 797],
        }
    )
    donors = rank_donors(station, neighbours, min_pairs=10)
    assert [(d.donor_id, d.correlation) for d in donors] == [
        ("B", pytest.approx(0.58928411)),
        ("C", pytest.approx(0.32563291)),
    ]
    assert estimate_from(donors, neighbours)["depth_mm"][[4, 11]].tolist() == pytest.approx(
        [911.89669, 965.51034], abs=0.01
    )


@pytest.fixture
def pair():
    donor = daily_rain(20)
    return donor * 1.3 * np.random.default_rng(1).lognormal(0, 0.4, len(donor)), donor.to_frame("B")


def test_fills_keep_dry_days_dry_and_the_total_true(pair):
    station, neighbours = pair
    filled = estimate_from(rank_donors(station[:"2009"].reindex(station.index), neighbours, 730), neighbours)["2010":]
    truth = station["2010":]
    assert (filled["depth_mm"][truth == 0] == 0).all()
    assert filled["depth_mm"].sum() == pytest.approx(truth.sum(), rel=0.04)
    assert 0.85 < truth.between(filled["lower_mm"], filled["upper_mm"])[truth > 0].mean() < 0.95


def test_readings_a_day_apart_are_aligned(pair):
    station, neighbours = pair
    (donor,) = rank_donors(station, neighbours.shift(1), 730, try_lags=True)
    assert (donor.lag, donor.correlation > 0.85) == (-1, True)


def test_the_next_donor_serves_the_days_that_the_best_lacks(pair):
    station, neighbours = pair
    neighbours["A"] = station.where(station.index.year < 2015)
    donors = estimate_from(rank_donors(station, neighbours, 730), neighbours)["donors"]
    assert (set(donors[:"2014"]), set(donors["2015":])) == ({"A"}, {"B"})
