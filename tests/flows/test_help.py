"""`-h`, and completion in a real shell."""

import os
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


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [("stat", ["status"]), ("alerts s", ["show"]), ("run --no-p", ["--no-prefect"])],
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
