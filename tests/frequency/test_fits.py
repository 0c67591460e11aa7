import numpy as np
import pytest
from scipy import stats

from aguacero.errors import NotEnoughDataError
from aguacero.frequency.gev import gev_by_lmoments, gumbel_by_moments
from aguacero.frequency.lmoments import lmoments
from aguacero.frequency.quantiles import quantiles, require_record

ACAYUCAN = """
69.1 78 73 141.3 100 88 135 98.5 70.5 108 84 57.5 112.7 166.5 86.5 95 125 168 123 124.3 115.7 89 121.4 154 67.5 107.3
"""
ACAYUCAN_MM = np.array(ACAYUCAN.split(), float)


def test_gumbel_by_moments_at_acayucan():
    fit = gumbel_by_moments(ACAYUCAN_MM)
    assert (fit.location, fit.scale, fit.quantile(np.array([0.98]))[0]) == pytest.approx(
        (92.37358, 23.79372, 185.2152), rel=1e-4
    )


def test_lmoments_agree_with_scipy_and_ignore_gaps():
    found = lmoments(np.insert(ACAYUCAN_MM, [3, 9], np.nan))
    assert [found.mean, found.scale, found.skewness, found.kurtosis] == pytest.approx(stats.lmoment(ACAYUCAN_MM))


@pytest.mark.parametrize("shape", [-0.2, 0, 0.25])
def test_gev_recovers_far_quantiles_for_either_sign_of_shape(shape):
    parent = stats.genextreme(-shape, 50, 15)
    fit = gev_by_lmoments(parent.ppf((np.arange(200_000) + 0.5) / 200_000))
    assert fit.shape == pytest.approx(shape, abs=0.002)
    assert fit.quantile(np.array([0.5, 0.99, 0.999])) == pytest.approx(parent.ppf([0.5, 0.99, 0.999]), rel=0.003)


def test_one_wild_value_cannot_give_an_unbounded_shape():
    assert gev_by_lmoments(np.r_[ACAYUCAN_MM, 1e5]).shape == 0.5


@pytest.mark.parametrize(("method", "shape"), [("gumbel-moments", 0), ("gev-lmoments", 0.1)])
def test_the_limits_hold_the_truth_nine_times_in_ten(method, shape):
    parent, rng = stats.genextreme(-shape, 50, 15), np.random.default_rng(5)
    fits = (quantiles(parent.rvs(30, random_state=rng), method, [100], 300, rng).iloc[0] for _ in range(400))
    assert 0.85 <= np.mean([fit["lower"] <= parent.ppf(0.99) <= fit["upper"] for fit in fits]) <= 0.95


@pytest.mark.parametrize(("maxima", "said"), [(ACAYUCAN_MM[:9], "too short"), (np.full(20, 50.0), "hardly vary")])
def test_a_poor_record_gives_a_reason(maxima, said):
    with pytest.raises(NotEnoughDataError, match=said):
        require_record(maxima, 10)
