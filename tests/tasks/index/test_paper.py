"""Anas and Ferrara (2002), Tables 1 and 2, on the vintage of its month and on the bundled one."""

import pytest
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from cliots_engine.cycle import score_probabilities
from tasks.index.component import fit_component
from tasks.index.definition import Component
from tasks.index.prepare.growth import take_growth
from tasks.settings import Settings
from tasks.sources import read_source
from tests.tasks.index.samples import bundled, shipped, snapshot_of

PAPER = shipped("seri-2002")
# p11, p22, low mean, high mean, sigma, QPS, APS. The paper labels sigma as its square.
TABLE_1 = {
    "UNRATE": [0.8924, 0.9833, -0.0999, 0.0174, 0.0379, 0.0392, 0.0518],
    "IPMANSICS": [0.8449, 0.9795, -0.0286, 0.0132, 0.0141, 0.0569, 0.0736],
    "PAYEMS": [0.9207, 0.9858, -0.0041, 0.0073, 0.0036, 0.0960, 0.1062],
}
# The authors' copies of the data differ slightly from the vintage; these are the vintage's own.
ON_THE_VINTAGE = {
    "UNRATE": [0.8939, 0.9834, -0.0999, 0.0174, 0.0380, 0.0390, 0.0517],
    "IPMANSICS": [0.8515, 0.9796, -0.0280, 0.0135, 0.0143, 0.0560, 0.0735],
    "PAYEMS": [0.9221, 0.9856, -0.0041, 0.0074, 0.0036, 0.0956, 0.1064],
}
# Start and end lags of five recessions, and false signals. Production's last is printed as 1.
TABLE_2 = {
    "UNRATE": ([1, 2, 1, 3, 2, 1, 2, 1, 1, 2], 1),
    "IPMANSICS": ([0, 1, 1, 2, 3, 1, 2, 1, 4, 2], 3),
    "PAYEMS": ([5, 2, 11, 3, 3, 2, 2, 4, 1, 13], 0),
}


def fit_as_in_the_paper(series, snapshot):
    component = Component(series=series, sign=-1 if series == "UNRATE" else 1)
    growth = take_growth(component, snapshot.through(PAPER.training.end), PAPER.training.start)
    return fit_component(component, growth, PAPER.training, PAPER.chronology.listed())


def row_of_table_1(fitted):
    fit, truth = fitted.fit, PAPER.chronology.listed().in_recession(fitted.growth.periods)
    scores = score_probabilities(fitted.filtered_probability, truth)
    return [*fit.transition.diagonal(), *fit.means, fit.sigmas[0], scores.qps, scores.aps]


def row_of_table_2(fitted):
    lags = [signal.lag_months for signal in fitted.record.signals if not signal.false]
    return lags, fitted.record.false_signals


@pytest.fixture(scope="module", params=TABLE_1)
def fitted(request, vintage_folder):
    (load,) = read_source(str(vintage_folder / "2002-07.csv"), Settings())
    return fit_as_in_the_paper(request.param, snapshot_of(load.vintages[0]))


def test_table_1(fitted):
    ours = row_of_table_1(fitted)
    replicated = ON_THE_VINTAGE[fitted.component.series]
    assert ours[2:] == pytest.approx(replicated[2:], abs=3e-4)
    # Those transition probabilities are where EM stops; the next test has the exact maximum.
    assert ours[:2] == pytest.approx(replicated[:2], abs=0.0025)
    printed = TABLE_1[fitted.component.series]
    assert ours[0] == pytest.approx(printed[0], abs=0.007)
    assert ours[1:] == pytest.approx(printed[1:], abs=0.001)


def test_the_estimates_are_the_maximum_that_statsmodels_finds(fitted):
    # statsmodels 0.15, MarkovRegression(y, 2).fit() from the paper's estimates, in percent.
    p11, p22, low, high, sigma = TABLE_1[fitted.component.series][:5]
    start = [p11, 1 - p22, 100 * low, 100 * high, (100 * sigma) ** 2]
    theirs = MarkovRegression(100 * fitted.growth.values, 2).fit(start)
    staying = theirs.regime_transition[:, :, 0].diagonal()
    assert fitted.fit.transition.diagonal() == pytest.approx(staying, abs=1e-4)


def test_table_2(fitted):
    assert row_of_table_2(fitted) == TABLE_2[fitted.component.series]


@pytest.mark.parametrize(
    ("series", "tolerance", "months"), [("UNRATE", 0.0006, 0), ("PAYEMS", 0.003, 1)]
)
def test_both_tables_on_the_bundled_vintage(series, tolerance, months):
    # Since 2002 unemployment has hardly been revised, payrolls a little, and production too much.
    fitted = fit_as_in_the_paper(series, bundled())
    assert row_of_table_1(fitted) == pytest.approx(TABLE_1[series], abs=tolerance)
    lags, false_signals = TABLE_2[series]
    assert row_of_table_2(fitted) == (pytest.approx(lags, abs=months), false_signals)


def test_the_shipped_chronology_is_the_nbers():
    # The NBER's table of US business cycle expansions and contractions.
    official = """
        1948-11/1949-10 1953-07/1954-05 1957-08/1958-04 1960-04/1961-02 1969-12/1970-11
        1973-11/1975-03 1980-01/1980-07 1981-07/1982-11 1990-07/1991-03 2001-03/2001-11
        2007-12/2009-06 2020-02/2020-04
    """
    ours = [f"{r.peak:%Y-%m}/{r.trough:%Y-%m}" for r in PAPER.chronology.listed().recessions]
    assert ours == official.split()
