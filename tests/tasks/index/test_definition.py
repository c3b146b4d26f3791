import pytest

from tasks.errors import TaskError
from tasks.index.catalogue import load_definition

NBER = 'chronology = "nber"\n'
ONE = '[[components]]\nseries = "A"\n'


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "indexes").mkdir(exist_ok=True)
    (tmp_path / "indexes/mine.toml").write_text(text, encoding)
    return load_definition("mine", tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_minimal_index_takes_the_papers_defaults(tmp_path, encoding):
    definition = load(tmp_path, NBER + ONE, encoding)
    (component,) = definition.components
    assert (definition.name, component.name, component.span, component.sign) == ("mine", "A", 3, 1)
    assert load_definition(str(tmp_path / "indexes/mine.toml"), tmp_path / "other") == definition


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ONE, "chronology is missing.*dated_from"),
        (NBER + ONE + "spam = 3", r"components\.1\.spam: no such key"),
        (NBER + ONE + "sign = 2", r"components\.1\.sign"),
        (NBER + ONE + ONE, "two components are named A"),
        (NBER + ONE + "model = { order = -1 }", "order is -1"),
        (NBER + "min_components = 2\n" + ONE, "only 1"),
        (NBER + "rule = { entry = 0.3 }\n" + ONE, "exit <= entry"),
        (NBER + "rule = { entyr = 0.3 }\n" + ONE, r"rule\.entyr: no such key"),
        (NBER + 'training = { start = "Jan 65" }\n' + ONE, "1965-01"),
        ('chronology.recessions = [{ peak = "2001-05", trough = "2001-02" }]\n' + ONE, "alternate"),
        ('chronology = "cepr"\n' + ONE, "list of recessions, or . dated_from"),
        ("chronology = nber", "not valid TOML"),
    ],
)
def test_a_bad_definition_gives_one_line_with_the_key_and_the_file(tmp_path, text, cause):
    with pytest.raises(TaskError, match=cause) as error:
        load(tmp_path, text)
    assert "mine.toml" in str(error.value)
    assert "\n" not in str(error.value)


def test_an_unknown_name_lists_the_known_ones(tmp_path):
    with pytest.raises(TaskError, match=r"Choose from .*seri, seri-2002, us"):
        load_definition("sery", tmp_path)


def test_a_users_file_cannot_pass_for_a_shipped_index(tmp_path):
    (tmp_path / "seri.toml").write_text(NBER + ONE)
    with pytest.raises(TaskError, match="name of a shipped index"):
        load_definition(str(tmp_path / "seri.toml"), tmp_path)


def test_the_fingerprint_follows_the_method_and_not_the_title(tmp_path):
    plain = load(tmp_path, NBER + ONE).fingerprint
    assert load(tmp_path, 'title = "New"\n' + NBER + ONE).fingerprint == plain
    assert load(tmp_path, NBER + ONE + "span = 4").fingerprint != plain


def test_a_users_index_keeps_a_name_that_shipped_later(tmp_path):
    (tmp_path / "indexes").mkdir()
    (tmp_path / "indexes/us.TOML").write_text(NBER + ONE)
    assert load_definition("us", tmp_path).series_ids == ["A"]
    assert load_definition(str(tmp_path / "indexes/us.TOML"), tmp_path).name == "us"


def test_a_components_file_is_found_beside_the_index(tmp_path):
    (tmp_path / "indexes").mkdir()
    (tmp_path / "indexes/a.csv").touch()
    (component,) = load(tmp_path, NBER + ONE + 'source = "a.csv"').components
    assert component.source.location == str(tmp_path / "indexes/a.csv")
