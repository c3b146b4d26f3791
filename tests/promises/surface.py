"""List what users can rely on, as lines of `subject: words`.

At a release, `python -m tests.promises.surface > tests/promises/released.txt` pins it.
"""

import dataclasses
import importlib
import inspect
import io
import json
import os
import pkgutil
import tempfile
from contextlib import redirect_stdout, suppress
from pathlib import Path

import yaml
from typer.main import get_command

import cliots_engine
from benchmarks.toy_economy import write_index, write_vintage
from flows.cli import app, main
from tasks.index.definition import Definition
from tasks.index.methods import method_names
from tasks.settings import Settings

JSON_COMMANDS = (
    "status",
    "alerts list",
    "backtest --no-prefect",
    "rank S0 --no-prefect",
    "dates",
    "dates S0",
    "diagnose S0 --log",
    "diagnose --all --no-prefect",
    "forecast S0 --log",
)


def public(names):
    return sorted(name for name in set(names) if not name.startswith("_"))


def signature(function):
    """Spell the parameters as a `def` does, with `=` after an optional one."""
    words = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            words.append(parameter.name + ("" if parameter.default is parameter.empty else "="))
    return words


def library():
    subjects = [m.name for m in pkgutil.iter_modules(cliots_engine.__path__) if m.ispkg]
    for path in ["cliots_engine", *(f"cliots_engine.{subject}" for subject in public(subjects))]:
        module = importlib.import_module(path)
        yield path, public(module.__all__)
        for name in public(module.__all__):
            thing = getattr(module, name)
            if inspect.isfunction(thing):
                yield f"{path}.{name}()", signature(thing)
            elif dataclasses.is_dataclass(thing):
                yield from members(f"{path}.{name}", thing)


def members(name, kind):
    yield name, public([*dir(kind), *(field.name for field in dataclasses.fields(kind))])
    # Users build the classes that hold options. A result may gain fields.
    if all(word[-1] in "=*" for word in signature(kind)):
        yield f"{name}()", signature(kind)
    for method in public(dir(kind)):
        if inspect.isroutine(getattr(kind, method)):
            yield f"{name}.{method}()", signature(getattr(kind, method))


def flows():
    from prefect import Flow

    for path in ("flows.orchestration", "flows.batch"):
        for name, flow in vars(importlib.import_module(path)).items():
            if isinstance(flow, Flow):
                yield f"{path}.{name}", [flow.name]
                yield f"{path}.{name}()", signature(flow.fn)
    deployments = yaml.safe_load((Path(__file__).parents[2] / "prefect.yaml").read_text())[
        "deployments"
    ]
    yield "deployments", [deployment["name"] for deployment in deployments]


def commands(command=None, name="cliots"):
    command = command or get_command(app)
    spellings = [word for p in command.params for word in p.opts + p.secondary_opts]
    yield name, [word for word in spellings if word.startswith("-")]
    for word, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{name} {word}")


def settings():
    prefix, fields = Settings.model_config["env_prefix"], Settings.model_fields
    yield "settings", list(fields)
    yield "variables", [(f.validation_alias or prefix + key).upper() for key, f in fields.items()]


def index_keys():
    schema = Definition.model_json_schema()

    def walk(node, path):
        node = schema["$defs"][node["$ref"].split("/")[-1]] if "$ref" in node else node
        if words := [*node.get("properties", ()), *map(str, node.get("enum", ()))]:
            yield path, words
        for key, child in node.get("properties", {}).items():
            yield from walk(child, f"{path}.{key}")
        for child in filter(None, [node.get("items"), *node.get("anyOf", ())]):
            yield from walk(child, path)

    yield from walk(schema, "index")
    yield "index.method", method_names()


def outputs():
    """Run the commands on a toy economy, for the keys of their JSON and the views' columns."""
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        write_index(home)
        for months in ("+++", "+++--", "+++--++"):
            _print(home, "run", "--no-prefect", "--source", str(write_vintage(home, months)))
        for command in JSON_COMMANDS:
            yield from _keys(
                f"{command} --json $", json.loads(_print(home, *command.split(), "--json"))
            )

        def query(sql):
            return json.loads(_print(home, "query", sql, "--format", "json"))

        for view in [
            *(row["name"] for row in query("SHOW TABLES")),
            "observations_as_of('2008-01-01')",
        ]:
            columns = query(f"FROM (DESCRIBE FROM {view})")
            yield f"view {view}", [f"{c['column_name']}:{c['column_type']}" for c in columns]


def _print(home, *arguments):
    with redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
        main(["--home", str(home), *arguments])
    return printed.getvalue()


def _keys(path, value):
    if value is None or value == []:
        yield path, []
    elif isinstance(value, dict):
        yield path, list(value)
        for key, item in value.items():
            # The statistical tests all have one shape.
            yield from _keys(f"{path}.{'*' if path.endswith('.tests') else key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)


PARTS = {part.__name__: part for part in (library, flows, commands, settings, index_keys, outputs)}


def describe(part):
    """Return the words of each subject in one part of the surface."""
    found = {}
    for subject, words in PARTS[part]():
        found[subject] = list(dict.fromkeys([*found.get(subject, ()), *words]))
    return found


if __name__ == "__main__":
    os.environ.pop("CLIOTS_ALERT_URLS", None)  # The toy economy has a recession.
    for part in PARTS:
        print(f"[{part}]")
        for subject, words in describe(part).items():
            if words or part != "outputs":
                print(f"{subject}:", *words)
