"""What the manual shows must work, and what the product offers must be in the manual."""

import os
import re
import shlex
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from typer.main import get_command

import cliots_engine
from benchmarks.oecd import open_oecd
from benchmarks.webhook import open_webhook
from flows.cli import app
from tasks.index.definition import Component, Definition, Model, Training
from tasks.settings import Settings
from tests.flows.snapshot_files import write_vintage
from tests.flows.test_economies import economy
from tests.tasks.index.samples import bundled
from tests.tasks.sources.servers import KEY, FileServer, FredServer, fred_like_the_snapshot

ROOT = Path(__file__).parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
# The tutorial's steps build on each other, so test_tutorial.py follows them in order.
EXAMPLES = [page for page in PAGES if page != "docs/tutorial.md"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.S | re.M)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("cliots ")]


def unmentioned(names, page):
    return [name for name in names if not re.search(rf"[`.]{re.escape(name)}[`( ]", PAGES[page])]


@pytest.fixture
def readers_desk(tmp_path, monkeypatch):
    """The files that the manual's examples name, and loopback stand-ins for every service."""
    monkeypatch.chdir(tmp_path)
    monthly = pd.DataFrame(bundled().levels, bundled().periods).rename_axis("date")
    monthly[["RPI"]].iloc[::12].set_axis(["real_gdp"], axis=1).to_csv("gdp.csv")
    monthly.loc["2010":"2019", ["RETAILx"]].set_axis(["north"], axis=1).to_csv("sales.csv")
    Path("factories.toml").write_text(*blocks("docs/indexes.md", "toml"))
    with tarfile.open("vintages.tar.xz", "w:xz") as archive:
        for month in ("2008-02", "2008-08"):
            archive.add(write_vintage(tmp_path, month), f"{month}.csv")
    newest = {"current.csv": write_vintage(tmp_path, "2026-07").read_bytes()}
    with (
        FredServer(fred_like_the_snapshot()) as fred,
        FileServer(newest) as fred_md,
        open_oecd(economy("GBR") | economy("CAN")) as oecd,
        open_webhook() as webhook,
    ):
        monkeypatch.setenv("FRED_API_KEY", KEY)
        monkeypatch.setenv("CLIOTS_FRED_URL", fred.url)
        monkeypatch.setenv("CLIOTS_FRED_MD_URL", fred_md.url)
        monkeypatch.setenv("CLIOTS_OECD_URL", oecd.url)
        monkeypatch.setenv("CLIOTS_ALERT_URLS", webhook.url)
        yield tmp_path


@pytest.mark.parametrize("page", [page for page in EXAMPLES if commands(page)])
def test_the_commands_shown_run(page, cliots, bundled_home, readers_desk):
    if any("--all" in command for command in commands(page)):
        cliots.run("--source", readers_desk / "2026-07.csv")  # Seven series, and not 117.
    else:
        cliots.copy_from(bundled_home)
    for command in commands(page):
        # Prefect is slow to start. The deployment tests run these two under it.
        extra = {"run": ["--no-prefect"], "serve": ["--help"]}.get(command[0], [])
        assert cliots.ok(*command, *extra).out, command


def test_the_queries_shown_return_rows(cliots, bundled_home):
    cliots.copy_from(bundled_home)
    queries = [sql for page in PAGES for sql in blocks(page, "sql")]
    assert queries
    assert [sql for sql in queries if not cliots.query(sql)] == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("page", [page for page in EXAMPLES if blocks(page, "python")])
def test_the_python_examples_run(page, capsys):
    for code in blocks(page, "python"):
        exec(compile(code, page, "exec"), {})
        assert capsys.readouterr().out


def test_every_command_and_option_is_documented():
    def leaves(command, name):
        children = getattr(command, "commands", {}).items()
        found = [leaf for word, child in children for leaf in leaves(child, f"{name} {word}")]
        return found or [(name, command)]

    found = dict(leaves(get_command(app), "cliots"))
    assert unmentioned(found, "docs/commands.md") == []
    flags = {flag for c in found.values() for p in c.params for flag in p.opts if flag[0] == "-"}
    assert flags - set(re.findall(r"--[\w-]+", " ".join(PAGES.values()))) == set()


def test_every_view_is_documented(cliots, bundled_home):
    views = [row["name"] for row in cliots.copy_from(bundled_home).query("SHOW TABLES")]
    assert "seri" in views
    assert unmentioned([*views, "observations_as_of"], "docs/warehouse.md") == []


def test_every_setting_index_key_and_engine_name_is_documented():
    settings = set(Settings.model_fields) - {"fred_api_key", "alert_urls"}
    assert unmentioned(settings, "docs/operations.md") == []
    keys = {key for table in (Definition, Component, Model, Training) for key in table.model_fields}
    assert unmentioned(keys - {"components", "training", "rule"}, "docs/indexes.md") == []
    assert unmentioned(cliots_engine.__all__, "docs/python.md") == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = os.path.normpath(Path(page).parent / path) if path else page
        assert (ROOT / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target].lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", PAGES)
def test_prose_is_wrapped_at_100_columns(page):
    without_link_targets = re.sub(r"\]\([^)]*\)", "]", PAGES[page])
    prose = [line for line in without_link_targets.splitlines() if not line.startswith("|")]
    assert [line for line in prose if len(line) > 100] == []


def test_the_architecture_names_real_paths_and_every_flow():
    page = PAGES["docs/architecture.md"]
    paths = re.findall(r"`((?:flows|tasks|warehouse|cliots_engine|tests)/[\w/.]*)`", page)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
    modules = [f"flows/{path.name}" for path in ROOT.glob("flows/[!_]*.py")]
    assert unmentioned(modules, "docs/architecture.md") == []
