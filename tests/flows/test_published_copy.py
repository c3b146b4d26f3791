"""cliots.duckdb: held open, behind the writer, closed to others, and attached."""

import errno
import os
import re
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from tests.warehouse.samples import copy_in_format, store, vintage
from warehouse.files import private_path, published_path
from warehouse.writer import open_writer

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs file modes")


@contextmanager
def held_open(path):
    """Refuse to replace a file, as Windows does while another program has it open."""

    def replace(source, target, real=os.replace):
        if Path(target) == path:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", replace)
        yield


def states_in(path):
    with duckdb.connect(path, read_only=True) as analyst:
        return [state for (state,) in analyst.execute("SELECT state FROM nowcasts").fetchall()]


def test_a_run_succeeds_while_the_file_is_held_open(toy, cliots, webhook):
    toy.feed("+++")
    path = published_path(toy.home)
    with held_open(path):
        assert f"Warning: Cannot replace {path}" in toy.feed("+++-").err
        assert "Nothing has changed" in toy.feed("+++-").err
        status = cliots("status", "--json")
        assert status.json()["state"] == "recession" and str(path) in status.err
        assert "Already held" in cliots.ok("ingest", "--dry-run", toy.vintage("+++-")).out
        assert toy.alerts("kind") == ["start"] and len(webhook.received) == 1
    assert states_in(path) == ["expansion"]
    assert cliots("status", "--json").err == ""
    assert sorted(states_in(path)) == ["expansion", "recession"]


def test_status_warns_when_it_cannot_catch_up(toy, cliots, monkeypatch):
    toy.feed("+++")
    with open_writer(toy.home) as warehouse:
        assert cliots("status", "--json").err == ""
        with warehouse.transaction():
            warehouse.execute("UPDATE store.runs SET finished_at = finished_at + INTERVAL 1 SECOND")
        assert "Another cliots command is writing" in cliots.ok("status").err
    with held_open(published_path(toy.home)):
        toy.feed("+++-")

    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfile", full_disk)
    status = cliots("status", "--json")
    assert status.json()["state"] == "expansion"
    assert re.search("may be out of date.*No space left", status.err)


def test_another_files_error_is_not_blamed_on_the_warehouse(toy, cliots, monkeypatch):
    def read_a_lost_drive(*_, **__):
        raise OSError(errno.EIO, "Input/output error", "/mnt/desk/index.toml")

    monkeypatch.setattr("tasks.index.catalogue.read_toml", read_a_lost_drive)
    result = cliots("run", "--no-prefect")
    (error,) = result.err.splitlines()
    assert result.code == 1 and "Input/output error" in error and "/mnt/desk" in error
    assert "warehouse" not in error


@posix
@pytest.mark.parametrize(("mode", "folder"), [(0o600, 0o700), (0o640, 0o750), (0o400, 0o700)])
def test_the_mode_stays_and_no_copy_is_more_open(cliots, tmp_path, mode, folder):
    store(tmp_path / "new", vintage("2000-04-30", [1, 2]))
    copy_in_format(5, tmp_path / "new", cliots.home)
    published, private = published_path(cliots.home), private_path(cliots.home)
    published.chmod(mode)
    (tmp_path / "more.csv").write_text("date,Y\n2024-01,1\n2024-02,2\n")
    cliots.ok("ingest", tmp_path / "more.csv")
    copies = [private, private.with_name("backup-format-5.duckdb")]
    modes = [path.stat().st_mode & 0o777 for path in (published, *copies, private.parent)]
    assert modes == [mode, mode | 0o600, mode | 0o600, folder]
    published.unlink()
    cliots.ok("series")
    assert published.stat().st_mode & 0o777 == mode | 0o600


def test_the_manuals_lines_make_the_macro_work_in_an_attached_file(cliots, tmp_path, monkeypatch):
    (tmp_path / "data.csv").write_text("date,Y\n2024-01,1\n2024-02,2\n")
    cliots.ok("ingest", tmp_path / "data.csv", "--vintage", "2024-03-01")
    manual = (Path(__file__).parents[2] / "docs/warehouse.md").read_text("utf-8")
    (lines,) = re.findall(r"^ATTACH .*?(?=```)", manual, re.S | re.M)
    monkeypatch.chdir(cliots.home)
    with duckdb.connect() as analyst:
        assert sorted(row[-1] for row in analyst.execute(lines).fetchall()) == [1, 2]
