import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aguacero.design.curves import DepthCurve, without_crossings
from aguacero.design.disaggregation import dick_peschke_share, from_recorders
from aguacero.design.hyetographs import design_storm
from aguacero.errors import UsageError

# DGCOH, Manual de Hidráulica Urbana, 3.3.6.1: 30 mm times the duration factors.
MEXICO_CITY = DepthCurve(np.arange(15, 121, 15.0), np.array([22.5, 30, 34.2, 36, 37.5, 38.4, 39.3, 39.9]), [[]] * 8)


def test_the_two_hour_storm_of_mexico_city():
    assert design_storm(MEXICO_CITY, 120, 15)["depth_mm"].tolist() == pytest.approx(
        [0.9, 1.5, 4.2, 22.5, 7.5, 1.8, 0.9, 0.6]
    )


def test_every_nested_duration_holds_its_design_depth():
    blocks = design_storm(MEXICO_CITY, 120)["depth_mm"]
    assert [blocks.rolling(n).sum().max() for n in range(1, 9)] == pytest.approx(MEXICO_CITY.depths_mm)


@pytest.mark.parametrize(
    ("duration", "step", "said"), [(60, 5, "under 15"), (180, 15, "ends at 120"), (100, 15, "whole number")]
)
def test_nothing_is_made_up_outside_the_table(duration, step, said):
    with pytest.raises(UsageError, match=said):
        design_storm(MEXICO_CITY, duration, step)


def test_between_return_periods_a_gumbel_line_is_exact():
    def gumbel(period):
        return 40 - 12 * np.log(-np.log(1 - 1 / period))

    idf = pd.DataFrame(
        {"duration_min": 60, "return_period_yr": [10, 100], "depth_mm": [gumbel(10), gumbel(100)], "warning": None}
    )
    assert DepthCurve.of(idf, 30).depths_mm == pytest.approx([gumbel(30)])
    with pytest.raises(UsageError, match="10 to 100"):
        DepthCurve.of(idf, 1000)


@settings(deadline=None, derandomize=True)
@given(st.lists(st.floats(1, 300), min_size=12, max_size=12))
def test_adopted_curves_never_cross_and_are_never_lowered(depths):
    fitted = pd.DataFrame(np.reshape(depths, (4, 3)), [10, 60, 360, 1440])
    mended = without_crossings(fitted).to_numpy()
    assert (mended >= fitted.to_numpy() - 1e-9).all()
    assert min(np.diff(mended, axis=0).min(), np.diff(mended, axis=1).min()) >= -1e-9
    assert np.diff(mended / fitted.index.to_numpy()[:, None], axis=0).max() <= 1e-9


def test_dick_peschke():
    assert dick_peschke_share(np.array([10, 60])) == pytest.approx([0.2887, 0.4518], abs=1e-4)


def test_a_duration_that_one_recorder_has_follows_on_from_the_next():
    shares = pd.DataFrame({"fine": {30: 0.45, 60: 0.6}, "hourly": {60: 0.2}})
    assert from_recorders(shares).shares.to_dict() == pytest.approx({30: 0.3, 60: 0.4})
