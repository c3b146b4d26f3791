"""Made-up FRED-MD vintages, cut from the bundled snapshot, for tests without reference data."""

from pathlib import Path

import pandas as pd

from tests.tasks.index.samples import bundled

COLUMNS = ["UNRATE", "IPMANSICS", "HWI", "USCONS", "CMRMTSPLx", "CLAIMSx", "INDPRO"]


def write_vintage(folder, month, edit=None):
    """Write `month`.csv, which ends in the month before. `edit` may change the frame in place."""
    frame = pd.DataFrame({name: bundled().levels[name] for name in COLUMNS}, bundled().periods)
    frame = frame[frame.index < month].copy()
    if edit:
        edit(frame)
    frame.index = [f"{day.month}/1/{day.year}" for day in frame.index]
    rows = frame.to_csv(header=False)
    path = Path(folder) / f"{month}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"sasdate,{','.join(frame)}\nTransform:{',5' * frame.shape[1]}\n{rows}")
    return path
