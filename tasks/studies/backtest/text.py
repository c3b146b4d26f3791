"""A scorecard in words, for the terminal and the report."""

from tasks.studies.backtest.scorecard import (
    MONTHS_FOR_A_RECORD,
    Card,
    Margin,
    Scorecard,
    ScoredRecession,
)

TOO_SHORT = (
    f"This replay covers under {MONTHS_FOR_A_RECORD} months, which is too few to be a record."
)


def describe_delays(card: Scorecard) -> str:
    """Give the publication delays of a pseudo-real-time replay."""
    delays = ", ".join(f"{series} {months}" for series, months in card.lag_months.items())
    return f"Publication delays, in months (`lag_months` sets them): {delays}."


def describe_totals(card: Card) -> str:
    """Say how many recessions were found, how soon, and at what cost."""
    if not card.recessions:
        return "No dated recession began in these months."
    return (
        f"Found {card.found} of {len(card.recessions)} recessions, with {card.false_signals} false "
        f"signal{'s' * (card.false_signals != 1)}. The mean lag is {card.capped_lag_days:.0f} "
        "days, if a miss or anything over a year counts as 365."
    )


def recession_table(card: Scorecard) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows of each recession's lag, for the index and its peers."""
    cards = [each for each in (card, *card.peers) if each.recessions]
    lags = [{r.peak: _lag(r) for r in each.recessions} for each in cards]
    rows = [
        [
            f"{r.peak:%Y-%m}",
            f"{r.trough:%Y-%m}" if r.trough else "",
            *(x.get(r.peak, "") for x in lags),
        ]
        for r in card.recessions
    ]
    found = ["Found", "", *(f"{each.found} of {len(each.recessions)}" for each in cards)]
    return ["Peak", "Trough", *(each.index for each in cards)], [*rows, found]


def _lag(recession: ScoredRecession) -> str:
    return "missed" if recession.lag_days is None else str(recession.lag_days)


def describe_margin(margin: Margin) -> list[str]:
    """Say how near the record came to being worse, a sentence each."""
    if margin.clean_from is None:
        sentences = ["No entry threshold gives a record without a false or missed signal."]
    elif margin.clean_from == margin.clean_to:
        sentences = [f"Only an entry threshold of {margin.clean_to:.0%} gives a clean record."]
    else:
        span = f"{margin.clean_from:.0%} to {margin.clean_to:.0%}"
        sentences = [f"Entry thresholds from {span} give no false or missed signal."]
    if margin.highest_away is not None:
        sentences.append(
            "The highest reading more than six months away from a recession was "
            f"{margin.highest_away:.0%}, on {margin.highest_away_on}."
        )
    return sentences
