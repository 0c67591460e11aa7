"""The quantities that the river suites test, one column each. Thresholds belong to the suites."""

import pandas as pd

from aguacero.vocabulary import Variable


def river_measures(series: pd.DataFrame, variable: Variable) -> pd.DataFrame:
    """For a station's stage, gaugings, discharge or peaks, in time order."""
    measures = series[[column for column in ("stage_m", "discharge_m3s", "peak_m3s") if column in series]]
    if variable not in (Variable.STAGE, Variable.GAUGING):
        return measures
    return measures.assign(from_median_m=(series["stage_m"] - series["stage_m"].median()).abs())
