"""The first promise: what a release made public keeps working. `released.txt` lists it."""

import re
from configparser import ConfigParser
from pathlib import Path

import pytest

from tests.promises.surface import PARTS, describe


def released(part):
    pins = ConfigParser(delimiters=":", interpolation=None)
    pins.optionxform = str
    pins.read_string(Path(__file__).with_name("released.txt").read_text(encoding="utf-8"))
    return {subject: words.split() for subject, words in pins[part].items()}


def broken_calls(old, new):
    """Name each parameter that would fail a call written for the old signature."""

    def by_position(words):
        return [word.rstrip("=") for word in words[: [*words, "*"].index("*")]]

    places = by_position(new)
    moved = {name for n, name in enumerate(by_position(old)) if places[n : n + 1] != [name]}
    gone = {word for word in old if word not in new and f"{word}=" not in new}
    now_required = {word for word in new if not word.endswith("=") and word not in old}
    return sorted({word.rstrip("=") for word in moved | gone | now_required} - {"*"})


def broken(old, new):
    """List what is gone. A JSON value that is null or empty excuses the keys beneath it."""
    hollow = [re.escape(subject) for subject, words in new.items() if "$." in subject and not words]
    found = []
    for subject, words in old.items():
        if any(re.match(rf"{path}($|[.\[])", subject) for path in hollow):
            continue
        if subject not in new:
            found.append(subject)
        elif subject.endswith("()"):
            found += [f"{subject}: {name}" for name in broken_calls(words, new[subject])]
        else:
            found += [f"{subject}: {word}" for word in words if word not in new[subject]]
    return found


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_is_gone(part):
    assert released(part)
    assert broken(released(part), describe(part)) == []


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        ("y trend= lags= * level= more=", []),
        ("y= trend= level=", []),
        ("y lags= trend= * level=", ["trend"]),
        ("y * trend= level=", ["trend"]),
        ("y trend * level=", ["trend"]),
        ("x trend= * level=", ["x", "y"]),
        ("y trend= * more", ["level", "more"]),
    ],
)
def test_a_signature_may_grow_but_not_change(now, faults):
    assert broken_calls(["y", "trend=", "*", "level="], now.split()) == faults


def test_a_lost_name_is_noticed_and_a_null_result_is_not():
    old = {"run": ["--home"], "serve": [], "$.trend.kind": ["degree"], "$.trends": ["count"]}
    assert broken(old, {"run": ["--dir"], "$.trend": []}) == ["run: --home", "serve", "$.trends"]
