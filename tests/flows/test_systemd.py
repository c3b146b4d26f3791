"""The manual's unit, judged by systemd itself."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

MANUAL = Path(__file__).parents[2] / "docs/operations.md"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
@pytest.mark.parametrize(("key", "is_sound"), [("RestartSec", True), ("RestartSecs", False)])
def test_the_unit_is_sound(tmp_path, key, is_sound):
    (unit,) = re.findall(r"^```ini\n(.*?)^```", MANUAL.read_text("utf-8"), re.S | re.M)
    # systemd wants the command to exist. The misspelt key shows that it reads the rest.
    unit = unit.replace("/opt/cliots/bin/cliots", shutil.which("true")).replace("RestartSec", key)
    path = tmp_path / "cliots.service"
    path.write_text(unit)
    result = subprocess.run(["systemd-analyze", "verify", path], capture_output=True, text=True)
    assert (result.returncode == 0 and path.name not in result.stderr) == is_sound, result.stderr
