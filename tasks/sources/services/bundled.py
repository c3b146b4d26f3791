"""The snapshot that ships with cliots: FRED-MD, by McCracken and Ng, from the US agencies."""

import io
from collections.abc import Collection
from datetime import date
from importlib.resources import files

import numpy as np
import pandas as pd

from tasks.sources.document import Document
from warehouse.load import Load, Vintage

VINTAGE_DATE = date(2026, 8, 31)
_MONTH = f"{VINTAGE_DATE:%Y-%m}"


def read_bundled(only: Collection[str] | None = None) -> Load:
    """Return the snapshot as a whole vintage of all its series, or of some."""
    name = f"{_MONTH}.csv.gz"
    packed = (files("tasks.sources") / "snapshot" / name).read_bytes()
    document = Document(f"FRED-MD {_MONTH}", name, packed).decompressed()
    frame = pd.read_csv(io.BytesIO(document.content), index_col="period")
    if only is not None:
        frame = frame[[series_id for series_id in frame.columns if series_id in only]]
    periods = np.array(list(frame.index), "datetime64[M]")
    vintage = Vintage(VINTAGE_DATE, tuple(frame.columns), periods, frame.to_numpy(float), True)
    return Load("bundled", document.origin, document.sha256, [vintage])
