import pytest


def best(ranking):
    """Each series' best candidate, in order."""
    rows = {}
    for row in ranking["candidates"]:
        rows.setdefault(row["series_id"], row)
    return rows


def test_the_right_sign_is_found_and_a_bad_candidate_gets_its_reason(cliots):
    ranking = cliots("rank", "UNRATE", "PAYEMS", "T10YFFM", "--to", "2000-12", "--json").json()
    assert [(name, row["sign"]) for name, row in best(ranking).items()] == [
        ("UNRATE", -1),
        ("PAYEMS", 1),
    ]
    assert len(ranking["candidates"]) + len(ranking["rejected"]) == 3 * 2 * 2
    assert "no logarithm" in ranking["rejected"][-1]["reason"]
    assert "bundled snapshot" in cliots.ok("rank", "UNRATE", "--span", "4").out


def test_it_gives_the_papers_scores(cliots, vintage_folder):
    cliots.ok("ingest", vintage_folder / "2002-07.csv")
    series = ("UNRATE", "IPMANSICS", "PAYEMS")
    ranking = cliots("rank", *series, "--span", "3", "--index", "seri-2002", "--json").json()
    # Anas and Ferrara (2002), Table 1.
    scores = [row["qps"] for row in best(ranking).values()]
    assert scores == pytest.approx([0.0392, 0.0569, 0.0960], abs=0.001)


def test_data_known_in_1999_support_the_two_added_components(cliots, vintage_folder):
    cliots.ok("ingest", vintage_folder / "1999-08.csv")
    order = list(best(cliots("rank", "--span", "3", "--json").json()))
    assert order[:2] == ["UNRATE", "CMRMTSPLx"]
    assert order.index("CLAIMSx") < 10 < order.index("USCONS")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["NOPE"], "NOPE has no data"),
        (["--from", "2010-01", "--to", "2019-12"], "No recession began"),
    ],
)
def test_a_bad_request_is_explained(cliots, bundled_home, arguments, cause):
    result = cliots.copy_from(bundled_home)("rank", *arguments)
    assert result.code == 1
    assert cause in result.err
