"""Summary tables of gaugings (aforos): telling them from two series, and reading their uncertainty."""

import numpy as np

from aguacero.decoding import fold
from aguacero.readers.numbers import parse_numbers
from aguacero.readers.series import Series
from aguacero.readers.tables import headings
from aguacero.readers.tables.columns import Column
from aguacero.readers.tables.context import Context
from aguacero.readers.tables.timing import Timing
from aguacero.vocabulary import Floats, Variable

PATH_WORDS = ("gauging", "aforo", "medicoes", "medicao")
TABLE_WORDS = r"aforos|gaugings|medicoes|aforad[ao]|(n|no|num|numero) (de )?aforo|aforo (n|no)"
MOST_GAUGINGS_IN_DAILY_ROWS = 365
UNCERTAINTY = r"\d?sigma|uncertainty|incertidumbre|incerteza|error|erro|sd|std|uq"
TWO_SIGMA = r"2 ?sigma|2 ?sd|k 2|95"
ONE_SIGMA = r"1? ?sigma|sd|std|standard|estandar|padrao|k 1"


def are_gaugings(context: Context, variables: set[Variable], timing: Timing) -> bool:
    source, table = context.reading.source, context.table
    if not {Variable.STAGE, Variable.DISCHARGE} <= variables:
        return False
    if source.hints.variable:
        return source.hints.variable == "gauging"
    if context.known.gaugings is not None or timing.is_undated:
        return bool(context.known.gaugings or timing.is_undated)
    place = fold(f"{source.name} {table.sheet or ''}")
    if not any(word in place for word in PATH_WORDS) and not headings.says(
        TABLE_WORDS, " ".join(context.titles + table.words)
    ):
        context.reading.assume(
            "Stage and discharge are two series; as gaugings, the path would hold 'aforo' or 'gauging'."
        )
        return False
    times = np.unique(timing.times[~np.isnat(timing.times)])
    if len(times) > MOST_GAUGINGS_IN_DAILY_ROWS and np.mean(np.diff(times) <= np.timedelta64(1, "D")) > 0.95:
        question = 'the path says gaugings ("gauging"), but the rows follow like a continuous record ("discharge")'
        raise source.undecided(question, table.line, variable="discharge")
    return True


def uncertainties(context: Context, flow: Column, series: Series) -> Floats | float:
    """Relative standard errors, from a column whose heading states both its unit and its number of sigmas."""
    table, scales = context.table, headings.SCALES["m3/s"]
    for column, heading in enumerate(table.headings):
        words = fold(heading.replace("%", " pct ").replace("\N{GREEK SMALL LETTER SIGMA}", "sigma"))
        of_stage = Variable.STAGE in headings.variables_in(words) or headings.unit_of(words) in headings.SCALES["m"]
        if of_stage or not headings.says(UNCERTAINTY, words):
            continue
        sigmas = 2 if headings.says(TWO_SIGMA, words) else 1 if headings.says(ONE_SIGMA, words) else None
        is_percent = headings.says(r"(?<!95 )pct|percent|porcentaje", words)
        scale = scales.get(headings.unit_of(words) or "") or (series.scale if headings.variables_in(words) else None)
        if not sigmas or not (is_percent or scale):
            context.reading.assume(
                f"'{heading}' is not used: it must state unit and sigmas, like uncertainty_pct_2sigma or q_sigma_m3s."
            )
            continue
        context.reading.assume(f"'{heading}' is {sigmas} sigma, {'in percent' if is_percent else 'as a discharge'}.")
        errors, flows = (parse_numbers(table.body[n], series.decimal or ".").values for n in (column, flow.index))
        whole = 100 if is_percent else np.where(flows > 0, flows * series.scale / (scale or 1), np.nan)
        return np.where(errors > 0, errors / whole / sigmas, np.nan)
    return np.nan
