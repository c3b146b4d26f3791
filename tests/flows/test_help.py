"""`-h`, and completion in a real shell."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.promises.surface import describe


@pytest.mark.parametrize("command", describe("commands"))
def test_h_is_help(cliots, command):
    words = command.split()[1:]
    shown = cliots.ok(*words, "-h").out
    assert "Usage" in shown and shown == cliots.ok(*words, "--help").out
    assert not re.search(r"<(bool|str|int|float|path|list)", shown)


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("stat", ["status"]),
        ("alerts s", ["show"]),
        ("run --no-p", ["--no-prefect"]),
        ("run --index se", ["seri", "seri-2002"]),
    ],
)
def test_bash_completes(tmp_path, typed, offered):
    script = f"""
        eval "$(cliots --show-completion)"
        COMP_WORDS=(cliots {typed}) COMP_CWORD={len(typed.split())}
        _cliots_completion cliots
        echo "${{COMPREPLY[@]}}"
    """
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = os.environ | {"PATH": path, "CLIOTS_HOME": str(tmp_path / "home")}
    result = subprocess.run(["bash", "-c", script], env=env, capture_output=True, text=True)
    assert (result.stdout.split(), result.stderr) == (offered, "")
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize("command", ["status", "report"])
def test_a_mistyped_index_gets_the_choices(toy, cliots, command):
    toy.feed("+++")
    error = cliots(command, "--index", "tyo").err
    assert "Choose from euro-area, seri, seri-2002, toy, us" in error
    assert "Readings are held for toy" in error


def test_a_chronology_at_the_end_of_the_file_is_not_called_missing(cliots, tmp_path):
    index = tmp_path / "late.toml"
    index.write_text('[[components]]\nname = "Jobs"\nseries = "PAYEMS"\nchronology = "nber"\n')
    assert "move it above" in cliots("run", "--no-prefect", "--index", index).err


def test_a_run_says_whose_flag_a_file_needs(cliots, tmp_path):
    (path := tmp_path / "data.csv").write_text("date,X\n01/02/2024,1\n03/04/2024,2\n")
    error = cliots("run", "--no-prefect", "--source", path).err
    assert "--date-order" in error and "belongs to `cliots ingest`" in error
