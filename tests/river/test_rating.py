import numpy as np
import pytest

from aguacero.errors import NotEnoughDataError
from aguacero.river.rating import fit_rating

STAGES_M = np.linspace(0.6, 3, 30)


def true_m3s(stage_m):
    return 12 * (stage_m - 0.4) ** 1.7


def gauged(seed=0):
    return true_m3s(STAGES_M) * np.random.default_rng(seed).lognormal(0, 0.04, len(STAGES_M))


@pytest.mark.parametrize("datum_m", [0, -3, 2250])
def test_exact_gaugings_give_back_their_law_on_any_datum(datum_m):
    curve = fit_rating(STAGES_M + datum_m, true_m3s(STAGES_M)).curve
    assert (curve.a, curve.h0_m - datum_m, curve.b) == pytest.approx((12, 0.4, 1.7), rel=1e-3)


def test_a_bad_gauging_does_not_bend_the_curve():
    flows = gauged()
    flows[-2] *= 10
    assert fit_rating(STAGES_M, flows).curve.discharge_m3s(STAGES_M) == pytest.approx(true_m3s(STAGES_M), rel=0.05)


def test_a_dry_gauging_bounds_the_zero_flow_stage():
    curve = fit_rating(np.r_[STAGES_M, 0.45], np.r_[gauged(), 0]).curve
    assert curve.h0_m >= 0.45
    assert curve.discharge_m3s(np.array([0.1, 0.45])).tolist() == [0, 0]


def test_limits_widen_beyond_the_gaugings():
    lower, upper = fit_rating(STAGES_M, gauged()).limits_m3s(np.array([1.5, 8]))
    assert upper[1] / lower[1] > upper[0] / lower[0] > 1.05


@pytest.mark.parametrize(("flows", "said"), [(gauged()[:4], "needs 6"), (gauged()[::-1], "does not rise")])
def test_no_rating_without_a_relation(flows, said):
    with pytest.raises(NotEnoughDataError, match=said):
        fit_rating(STAGES_M[: len(flows)], flows)
