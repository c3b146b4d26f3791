"""What a run of 30 economies costs beside one of 3, and their record with GDP's own dates."""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import best_seconds, reference_data, show
from benchmarks.oecd import open_oecd, panel_series
from tasks.economies import ECONOMIES


def cliots(home: Path, watch: list[str], *arguments: str) -> str:
    command = [sys.executable, "-m", "flows.cli", "--home", str(home), *arguments]
    env = os.environ | {"CLIOTS_WATCH": ",".join(watch)}
    return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout


def print_record(home: Path, areas: list[str]) -> None:
    cards = [json.loads(cliots(home, [], "backtest", "--index", a, "--json")) for a in areas]
    recessions = [recession for card in cards for recession in card["recessions"]]
    in_2020 = [r for r in recessions if (r["trough"] or "").startswith("2020")]
    for label, some in (("Recessions found", recessions), ("  in 2020", in_2020)):
        show(label, f"{sum(bool(r['signalled']) for r in some)} of {len(some)}")
    starts = sum(signal["kind"] == "start" for card in cards for signal in card["signals"])
    first = sum(len({r["signalled"] for r in card["recessions"]} - {None}) for card in cards)
    show("  false signals", str(starts - first))


def main() -> None:
    series = panel_series(reference_data())
    areas = sorted({key[:3] for key in series})
    # The other fifteen are these again, under other codes.
    others = [economy.code for economy in ECONOMIES if economy.code not in areas]
    twins = dict(zip(areas, others, strict=False))
    series |= {twins[key[:3]] + key[3:]: values for key, values in series.items()}
    with open_oecd(series) as oecd, TemporaryDirectory() as folder:
        os.environ["CLIOTS_OECD_URL"] = oecd.url
        few, many = (Path(folder, "3"), areas[:3]), (Path(folder, "30"), [*areas, *twins.values()])
        cliots(*few, "run", "--no-prefect")
        oecd.requests.clear()
        cliots(*many, "run", "--no-prefect")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        show("A full run of 30: peak memory; requests", f"{peak:.0f} MB; {len(oecd.requests)}")
        three = best_seconds(lambda: cliots(*few, "run", "--no-prefect"))
        thirty = best_seconds(lambda: cliots(*many, "run", "--no-prefect"))
        show("A quiet run of 30 over one of 3", f"{thirty / three:.1f} ({thirty:.1f} s)")
        print_record(many[0], areas)


if __name__ == "__main__":
    main()
