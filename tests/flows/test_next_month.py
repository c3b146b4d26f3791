"""What it would take: the figures that a reading gives do lie on the threshold."""

import shutil

import numpy as np
import pytest

from benchmarks.toy_economy import write_index
from tests.flows.conftest import Cliots
from tests.flows.snapshot_files import write_vintage


@pytest.mark.parametrize(("month", "signal"), [("2007-12", "start"), ("2009-08", "end")])
def test_a_little_beyond_the_figures_gives_the_signal_and_a_little_short_does_not(
    cliots, tmp_path, month, signal
):
    def late_sales(frame):
        frame.loc[frame.index[-1], "CMRMTSPLx"] = None

    printed = cliots.run(
        "--index", "us", "--source", write_vintage(tmp_path, month, late_sales)
    ).out
    reading = cliots("status", "--json").json()
    needed = reading["what_it_would_take"]
    assert (needed["signal"], len(needed["figures"])) == (signal, 6)
    assert f"than these would {signal}" in printed
    assert "What it would take" in (cliots.home / "reports/us.html").read_text()
    for factor, state in [(0.9995, "recession"), (1.0005, "expansion")]:
        rows = [
            f"{f['series_id']},{f['period']},"
            f"{f['value'] * factor ** (-1 if f['series_id'] in ('UNRATE', 'CLAIMSx') else 1)}"
            for f in needed["figures"]
        ]
        (path := tmp_path / "next.csv").write_text("\n".join(["series_id,date,value", *rows]))
        other = Cliots(shutil.copytree(cliots.home, tmp_path / state), cliots.capsys)
        other.ok("ingest", path, "--vintage", f"{np.datetime64(month) + 1}-20")
        other.run("--index", "us")
        assert other("status", "--json").json()["state"] == state


def test_a_reading_says_when_no_single_month_could_start_a_signal(toy, cliots):
    write_index(
        toy.home, extra='method = "joint"\nrule.entry_months = 3\ntraining.adaptive = false'
    )
    assert "No single month could start a signal." in toy.feed("++++").out
