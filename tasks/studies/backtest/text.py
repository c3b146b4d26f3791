"""A scorecard in words, for the terminal and the report."""

from tasks.studies.backtest.scorecard import MONTHS_FOR_A_RECORD, Margin

TOO_SHORT = (
    f"This replay covers under {MONTHS_FOR_A_RECORD} months, which is too few to be a record."
)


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
