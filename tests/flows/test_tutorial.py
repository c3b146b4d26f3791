"""The tutorial from top to bottom, with stand-ins for its sources and a real mail server."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from benchmarks.oecd import open_oecd
from tests.flows.snapshot_files import COLUMNS
from tests.flows.test_economies import economy
from tests.tasks.index.samples import bundled
from tests.tasks.sources.servers import FileServer

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")
RISING_IN_A_SLUMP = ["UNRATE", "CLAIMSx"]


def fred_md_file(*falls):
    """Continue the bundled snapshot by a month for each fall, which all its series share."""
    names = [*COLUMNS, "PAYEMS", "AWOTMAN"]
    frame = pd.DataFrame({name: bundled().levels[name] for name in names}, bundled().periods)
    frame = frame.ffill()
    for fall in falls:
        factors = [1 + 4 * fall if name in RISING_IN_A_SLUMP else 1 - fall for name in names]
        frame.loc[frame.index[-1] + pd.DateOffset(months=1)] = frame.iloc[-1] * factors
    return frame.to_csv(index_label="sasdate", date_format="%m/%d/%Y").encode()


@pytest.fixture
def fred_md(monkeypatch):
    with FileServer({"current.csv": fred_md_file(0)}) as server:
        monkeypatch.setenv("CLIOTS_FRED_MD_URL", f"{server.url}/current.csv")
        yield server


@pytest.fixture
def oecd(monkeypatch):
    with open_oecd(economy("GBR")) as service:
        monkeypatch.setenv("CLIOTS_OECD_URL", service.url)
        yield service


def test_the_tutorial_ends_with_an_alert_a_chart_a_country_and_an_index(
    cliots, fred_md, oecd, mailbox, tmp_path, monkeypatch
):
    monkeypatch.setenv("HOME", str(tmp_path))
    printed = []

    def follow(line):
        match shlex.split(line, comments=True):
            case ["export", assignment] if assignment.startswith("CLIOTS_HOME="):
                cliots.home = Path(assignment.partition("=")[2]).expanduser()
            case ["export", assignment]:
                account = "mailtos://user:password@example.org?"
                local = f"mailto://127.0.0.1:{mailbox.port}?from=cliots@example.org&"
                monkeypatch.setenv(*assignment.replace(account, local).split("=", 1))
            case ["source", ".venv/bin/activate"]:
                pass
            # Prefect is slow to start. The deployment tests run `run` and `serve` under it.
            case ["make", "run", *options] | ["cliots", "run", *options]:
                printed.append(cliots.run(*options).out)
            case ["cliots", "serve"]:
                cliots.ok("serve", "--help")
                fred_md.files["current.csv"] = fred_md_file(0, 0.03)
                cliots.run()  # The schedule's daily run, on the day that a slump is published.
            case ["cliots", *arguments]:
                printed.append(cliots.ok(*arguments).out)
            case _:
                pytest.fail(f"This test cannot follow: {line}")

    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", TUTORIAL, re.S | re.M):
        if language == "sh":
            for line in block.splitlines():
                follow(line)
        elif language == "toml":
            path = Path(block.splitlines()[0].removeprefix("# ")).expanduser()
            path.parent.mkdir(exist_ok=True)
            path.write_text(block)
        elif language == "python":
            exec(block, python := {})
        else:
            assert printed[-1].startswith(block)

    test_message, alert, *_ = mailbox.received
    assert "test" in test_message["Subject"].lower()
    assert alert["Subject"] == "us signals the start of a recession in September 2026"
    assert alert["To"] == "you@example.org"

    lines = {line.name: line.y for line in python["chart"].data}
    assert lines["joint"][-1] > 0.7 > lines["joint"][-2]
    assert len(lines["seri"]) == len(lines["joint"]) > 700
    assert "Probability of a US recession" in (cliots.home / "chart.html").read_text("utf-8")

    *_, country, reading, scorecard = printed
    assert country.startswith("United Kingdom") and "Track record" in country
    assert reading.startswith("US labour market (jobs), September 2026")
    assert re.findall(r"^start .* (\d{4}-\d\d) +-?\d+$", scorecard, re.M) == [
        "2001-03",
        "2007-12",
        "2020-02",
    ]
