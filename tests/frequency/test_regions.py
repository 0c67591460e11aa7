import numpy as np
import pandas as pd
import pytest
from scipy import stats

from aguacero.frequency.kappa import kappa_with
from aguacero.frequency.regions import fit_region, heterogeneity
from tests.support import shared

PARENT = stats.genextreme(-0.1, 0.8, 0.28)


def region(seed, stations=12, years=40):
    return pd.DataFrame(PARENT.rvs((years, stations), random_state=seed) * np.linspace(40, 90, stations))


def test_the_kappa_of_hoskings_cascades():
    kappa = kappa_with(0.1103, 0.0279, 0.1366)
    assert (kappa.xi, kappa.alpha, kappa.k, kappa.h) == pytest.approx((0.9542, 0.1533, 0.1236, -0.2955), abs=0.002)


def test_ratios_above_the_logistic_line_fall_back_to_it():
    assert kappa_with(0.2, 0.1, 0.4).h == -1


def test_the_heterogeneity_of_hoskings_cascades():
    sites = pd.read_csv(shared("records/hosking-wallis/cascades.csv"))
    ratios = (sites[column].to_numpy() for column in ("n", "t", "t_3", "t_4"))
    assert heterogeneity(*ratios, 2000, np.random.default_rng(0)) == pytest.approx(0.62, abs=0.15)


def test_the_growth_curve_is_the_parents():
    fit = fit_region(region(0, 40, 100), [2, 100], 100, np.random.default_rng(0))
    assert fit.growth["value"].tolist() == pytest.approx(PARENT.ppf([0.5, 0.99]) / PARENT.mean(), rel=0.04)
    assert fit.heterogeneity < 2


def test_two_climates_are_heterogeneous():
    maxima = region(1)
    maxima.iloc[:, :6] += 80
    assert fit_region(maxima, [100], 200, np.random.default_rng(0)).heterogeneity > 2


def test_copies_of_one_gauge_do_not_narrow_the_limits():
    def width(maxima):
        growth = fit_region(maxima, [100], 400, np.random.default_rng(0)).growth.iloc[0]
        return growth["upper"] / growth["lower"] - 1

    independent = region(2)
    assert width(independent[[0] * 12].set_axis(range(12), axis=1)) > 1.8 * width(independent)
