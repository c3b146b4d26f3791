import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from flows.cli import main
from tests.flows.prefect_server import prefect_server  # noqa: F401  (a fixture)
from tests.flows.toy import mailbox, send_to, toy, webhook  # noqa: F401  (fixtures)


@dataclass
class Result:
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@dataclass
class Cliots:
    """The command line, run in this process on one home folder."""

    home: Path
    capsys: pytest.CaptureFixture

    def __call__(self, *arguments):
        self.capsys.readouterr()
        with pytest.raises(SystemExit) as exit_:
            main(["--home", str(self.home), *map(str, arguments)])
        return Result(exit_.value.code or 0, *self.capsys.readouterr())

    def ok(self, *arguments):
        result = self(*arguments)
        assert result.code == 0, result.err
        return result

    def run(self, *arguments):
        return self.ok("run", "--no-prefect", *arguments)

    def query(self, sql):
        return self("query", sql, "--format", "json").json()

    def copy_from(self, home):
        shutil.copytree(home, self.home, dirs_exist_ok=True)
        return self


@pytest.fixture
def cliots(tmp_path, capsys):
    return Cliots(tmp_path / "home", capsys)


@pytest.fixture(scope="session")
def bundled_home(build_once):
    """A home after one run on the bundled snapshot. Copy it before writing to it."""

    def first_run(folder):
        with pytest.raises(SystemExit) as exit_:
            main(["--home", str(folder), "run", "--no-prefect"])
        assert not exit_.value.code

    return build_once("bundled-home", first_run)
