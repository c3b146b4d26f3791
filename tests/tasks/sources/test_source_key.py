"""A `source` in an index file, with the options of the flags."""

import pytest

from tasks.errors import TaskError
from tasks.index.catalogue import load_definition
from tasks.settings import Settings
from tasks.sources import read_source
from tasks.sources.options import ReadError
from tests.tasks.sources.reading import cells, read_vintages

INDEX = 'chronology = "nber"\n[[components]]\nseries = "X"\nsource = {}\n'
UNCLEAR = "date,X\n01/02/2024,1\n03/04/2024,2\n"


@pytest.fixture
def source(save, tmp_path):
    def source(key):
        index = save(INDEX.format(key), "mine.toml")
        return load_definition(str(index), tmp_path).components[0].source

    return source


def test_a_table_carries_options_and_finds_its_file_beside_the_index(save, source):
    path = save(UNCLEAR)
    stated = source('{ location = "data.csv", date_order = "dmy" }')
    assert (stated.location, stated.date_order) == (str(path), "dmy")
    assert source('"data.csv"').location == str(path)
    assert "data.csv" not in repr(stated)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ('{ location = "a", shet = "b" }', "source.shet: no such key"),
        ('{ location = "a", decimal = "dot" }', "'point' or 'comma'"),
        ('{ location = "a", vintage = 2024-01-01 }', "leave out vintage"),
        ('{ location = "a", cells = "A5-F9" }', "source: --cells 'A5-F9' is no range"),
        ('{ location = "a", date_format = "YYYY" }', "does not spell a date"),
        ('{ sheet = "b" }', "location = "),
        ('""', "location = "),
    ],
)
def test_a_mistake_is_named(source, key, cause):
    with pytest.raises(TaskError, match=cause):
        source(key)


def test_a_source_reads_its_file_as_the_flags_would(save, source):
    save("1,2\nwhen,X\np1/24,5\np2/24,-99\n")
    stated = source(
        '{ location = "data.csv", cells = "2:", date_format = "p%q/%y", missing = -99 }'
    )
    [load] = read_source(stated.location, Settings(), stated)
    assert cells(*load.vintages) == {"X": {"2024-01": 5}}


def test_a_refusal_has_its_option_in_a_field(save):
    with pytest.raises(ReadError) as caught:
        cells(*read_vintages(save(UNCLEAR)))
    assert caught.value.options == ("date_order",)
    assert 'source = { location = "...", date_order = "..." }' in str(caught.value.in_a_run())
