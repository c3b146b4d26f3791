"""Redirected output on Windows is in the local code page, which lacks most letters."""

import io
import json
import sys

import pytest

NAME = "Česko\N{EM DASH}日本"


@pytest.fixture
def redirected(cliots, tmp_path, monkeypatch):
    (tmp_path / "data.csv").write_text(f"date,{NAME}\n2024-01,1\n2024-02,2\n", "utf-8")
    cliots.ok("ingest", tmp_path / "data.csv")

    def run(*arguments):
        stream = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n", write_through=True)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            cliots.ok(*arguments)
        return stream.buffer.getvalue()

    return run


def test_csv_and_json_are_utf8_and_lose_nothing(redirected):
    sql = "SELECT series_id, 'a' || chr(10) || 'b' AS lines FROM series"
    table = redirected("query", sql, "--format", "csv").decode()
    assert table == f'series_id,lines\n{NAME},"a\nb"\n'
    for arguments in (["query", sql, "--format", "json"], ["series", "--json"]):
        assert json.loads(redirected(*arguments).decode())[0]["series_id"] == NAME


def test_text_for_people_never_crashes(redirected):
    for arguments in (["series"], ["query", "FROM series"]):
        assert "?esko\N{EM DASH}??" in redirected(*arguments).decode("cp1252")
    assert b"Usage" in redirected("--help")
