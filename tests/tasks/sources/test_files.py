"""Folders, archives, URLs and the limits."""

import gzip
import hashlib
import io
import tarfile
import zipfile

import pytest

from tasks.errors import TaskError
from tasks.sources import limits
from tests.tasks.sources.reading import TODAY, cells, read_loads, read_vintages
from tests.tasks.sources.servers import FileServer, fred_md_file

TABLE = b"date,X\n2024-01,1\n2024-02,2\n"
VINTAGE = fred_md_file("2023-11", [(3.7, 8900), (3.8, "")])
FILES = {
    "old/2024-03-MD.csv": VINTAGE,
    "2024-01.csv": VINTAGE,
    "FRED-MD_2024m02.csv": VINTAGE,
    "README.txt": b"About",
    "appendix.pdf": b"%PDF",
    "__MACOSX/._2024-01.csv": b"\0\5",
}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(files, compression="gz"):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode=f"w:{compression}") as archive:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            if isinstance(data, str):
                info.type, info.linkname, data = tarfile.SYMTYPE, data, b""
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return content.getvalue()


@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_vintages_come_oldest_first_in_any_naming_style(save, tmp_path, pack):
    for name, content in FILES.items():
        save(content, f"folder/{name}")
    loads = list(read_loads(save(pack(FILES), "packed") if pack else tmp_path / "folder"))
    days = [str(vintage.vintage_date) for load in loads for vintage in load.vintages]
    assert days == ["2024-01-31", "2024-02-29", "2024-03-31"]
    assert loads[2].origin.replace("\\", "/").endswith("/old/2024-03-MD.csv")
    assert (loads[2].source, loads[2].sha256) == ("fred-md", hashlib.sha256(VINTAGE).hexdigest())


def test_one_date_cannot_serve_several_vintages(refusal):
    assert "named for different months" in refusal(zipped(FILES), vintage=TODAY)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_members_never_reach_a_path_of_their_own(save, tmp_path, pack):
    path = save(pack({"../up.csv": TABLE, str(tmp_path / "absolute.csv"): TABLE}), "in/packed")
    assert len(read_vintages(path)) == 2
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]


def test_links_in_an_archive_are_not_followed(save, refusal):
    assert "holds no data file" in refusal(tarred({"link.csv": str(save(TABLE, "private.csv"))}))


@pytest.mark.parametrize(
    "content",
    [zipped(FILES)[:-30], tarred(FILES)[:-30], tarred(FILES)[:-4], tarred(FILES, "")[:1024]],
    ids=["zip", "tar.gz", "checksum", "tar between members"],
)
def test_a_cut_archive_is_refused(refusal, content):
    assert "cut short" in refusal(content)


@pytest.mark.parametrize(
    ("limit", "most", "content"),
    [
        ("FILE_BYTES", 20, TABLE),
        ("FILE_BYTES", 999, gzip.compress(TABLE * 99)),
        ("FILE_BYTES", 999, zipped({"a.csv": TABLE * 99})),
        ("UNPACKED_BYTES", 999, tarred({"a.bin": bytes(1000)})),
        ("FILES", 2, zipped(FILES)),
        ("ROWS", 2, TABLE),
        ("COLUMNS", 1, TABLE),
        ("COLUMNS", 1, VINTAGE),
        ("CELLS", 5, TABLE),
        ("SERIES", 1, b"date,X,Y\n2024-01,1,2\n"),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else None,
)
def test_each_limit_is_stated_in_its_refusal(monkeypatch, refusal, limit, most, content):
    unit = getattr(limits, limit).unit
    monkeypatch.setattr(limits, limit, limits.Limit(most, unit))
    assert f"{unit} or more; the limit is {most}" in refusal(content)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES.most + 1)
    with pytest.raises(TaskError, match="the limit is 200,000,000"):
        read_vintages(tmp_path / "huge.csv")


@pytest.mark.parametrize("source", ["fredmd", ""])
def test_a_mistyped_source_lists_the_sources(source):
    with pytest.raises(TaskError, match="A source is bundled, fred, fred-md"):
        read_vintages(source)


def test_a_url_loads_like_a_file_and_its_secrets_are_not_kept():
    with FileServer({"x.csv": TABLE, "all.zip": zipped(FILES)}) as server:
        secret = server.url.replace("//", "//me:hunter2@")
        [load] = read_loads(f"{secret}/x.csv?token=hunter2")
        assert load.origin == f"{server.url}/x.csv"
        assert cells(*load.vintages) == {"X": {"2024-01": 1, "2024-02": 2}}
        assert len(read_vintages(f"{server.url}/all.zip")) == 3
        with pytest.raises(TaskError, match="404 Not Found") as error:
            read_vintages(f"{secret}/y.csv?token=hunter2")
        assert "hunter2" not in str(error.value)


@pytest.mark.parametrize(
    "notes",
    [
        b"Code;Meaning\nP;provisional\n",
        b"id,Last update\n17,2024-03-15\n",
        b"",
        b"PK\3\4",
        b"\0\1\2",
    ],
)
def test_a_side_file_is_left_out_with_a_warning(read, capsys, notes):
    assert list(read(zipped({"about.csv": notes, "values.csv": TABLE}))) == ["X"]
    assert "about.csv" in capsys.readouterr().err


def test_a_faulty_table_or_a_lost_vintage_stops_the_load(refusal):
    assert "b.csv, line 4" in refusal(zipped({"a.csv": TABLE, "b.csv": TABLE + b"2024-03,1O\n"}))
    assert "2024-04.csv is a web page" in refusal(zipped(FILES | {"2024-04.csv": b"<html>"}))
