import pytest

from tasks.errors import TaskError
from tasks.sources import http
from tests.tasks.sources.reading import cells, read_vintages


@pytest.fixture
def save(tmp_path):
    def save(content, name="data.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """Save a file and return its cells."""
    return lambda content, **options: cells(*read_vintages(save(content), **options))


@pytest.fixture
def refusal(read):
    """Save a file and return the one line with which it is refused."""

    def refusal(content, **options):
        with pytest.raises(TaskError) as error:
            read(content, **options)
        assert "\n" not in str(error.value)
        return str(error.value)

    return refusal


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that the HTTP client would have slept."""
    taken = []
    monkeypatch.setattr(http, "sleep", taken.append)
    return taken
