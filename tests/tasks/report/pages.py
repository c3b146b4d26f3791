"""Pages to test, and a way to read one without a browser."""

import json
from contextlib import suppress
from html.parser import HTMLParser

import pandas as pd

from benchmarks.toy_economy import write_index, write_vintage
from flows.cli import main
from tasks.diagnostics.monthly import diagnose_components
from tasks.report.monthly import write_report
from tasks.run.assess import assess
from tasks.run.context import Context
from tasks.run.fetch import load_for_index
from tasks.run.inputs import read_inputs
from tasks.run.runs import begin_run, finish_run
from tasks.run.save import save_nowcast
from tests.tasks.index.samples import bundled

# Markup for HTML, for a script's end, and for Plotly's labels and hover templates.
TAGGED = "</script><script>window.ran=1</script><b>%{y}</b> &amp; <!--"
DESK = ["broken", "toy", "falling"]


def bundled_series(series_id):
    calendar = pd.DatetimeIndex(bundled().periods.astype("datetime64[s]"), freq="MS")
    return pd.Series(bundled().levels[series_id], calendar, name=series_id).dropna().asfreq("MS")


def diagnosed_report(home, index=None, source=None):
    """Publish one reading with its diagnostics, and write its page."""
    context = Context.load(home, index)
    with context.open_writer() as warehouse:
        run = begin_run(warehouse, context.definition.name, {})
        load_for_index(warehouse, context, source)
        with warehouse.transaction():
            inputs = read_inputs(warehouse, context.definition, None)
            assessment = assess(warehouse, inputs)
            save_nowcast(warehouse, run, inputs, assessment)
            diagnose_components(warehouse, run, inputs, assessment.nowcast)
            finish_run(warehouse, run, inputs)
        return write_report(warehouse, home, run.index_name)


def tagged_report(home):
    """Write the page of an index whose title, component and series are all named `TAGGED`."""
    (home / "indexes").mkdir(parents=True)
    name = json.dumps(TAGGED)
    (home / "indexes" / "tagged.toml").write_text(
        f'title = {name}\nchronology = "nber"\ntraining.start = "1965-01"\n'
        f"[[components]]\nseries = {name}\n"
    )
    bundled_series("IPMANSICS").rename(TAGGED).rename_axis("date").to_csv(home / "data.csv")
    return diagnosed_report(home, "tagged", str(home / "data.csv"))


def desk(home):
    """Watch an index in expansion, one in recession with GDP and a tagged title, and a typo."""

    def cliots(*arguments):
        with suppress(SystemExit):
            main(["--home", str(home), *map(str, arguments)])

    def load_gdp(vintage, *last):
        quarters = pd.period_range("2005Q1", periods=7 + len(last), freq="Q").rename("date")
        pd.Series([*range(94, 101), *last], quarters, name="GDP").to_csv(home / "gdp.csv")
        cliots("ingest", home / "gdp.csv", "--vintage", vintage)

    write_index(home)
    toy = (home / "indexes/toy.toml").read_text().replace("S0", "S1")
    extra = f'title = {json.dumps(TAGGED)}\nchronology.dated_from = "GDP"\n'
    (home / "indexes/falling.toml").write_text(extra + toy)
    (home / "cliots.toml").write_text(f"watch = {json.dumps(DESK)}")
    load_gdp("2007-05-01", 101, 98.98)
    for _ in range(2):  # The second run finds that the data have stopped.
        cliots("run", "--no-prefect", "--source", write_vintage(home, "+++++", {"S1": "+++--"}))
    load_gdp("2007-08-01", 101, 99.5, 100)


class Page(HTMLParser):
    """A page's words, table rows and charts, each under the id of its section, or `footer`."""

    def __init__(self, path):
        super().__init__()
        self.text, self.rows, self.charts = {}, {}, {}
        self._section, self._tag = "", ""
        self.feed(path.read_text(encoding="utf-8").partition("</footer>")[0])
        self.text = {section: " ".join(text.split()) for section, text in self.text.items()}

    def handle_starttag(self, tag, attributes):
        self._tag = tag
        if tag in ("section", "footer"):
            self._section = dict(attributes).get("id", tag)
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])

    def handle_endtag(self, tag):
        self._tag = ""

    def handle_data(self, data):
        if self._tag == "script":
            self.charts.setdefault(self._section, []).append(json.loads(data))
            return
        self.text[self._section] = self.text.get(self._section, "") + data
        if self._tag in ("th", "td"):
            self.rows[self._section][-1].append(data.replace("\N{MINUS SIGN}", "-"))


def points(trace):
    return dict(zip(trace["x"], trace["y"], strict=True))


def marked(chart, symbol, axis=None):
    """The periods that a chart marks with this symbol."""
    traces = [t for t in chart["data"] if t.get("marker", {}).get("symbol") == symbol]
    return [x for trace in traces if axis in (None, trace["yaxis"]) for x in trace["x"]]


def shaded(chart):
    return sorted({(s["x0"], s["x1"]) for s in chart["layout"]["shapes"] if s["type"] == "rect"})
