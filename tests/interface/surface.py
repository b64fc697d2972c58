"""What programs can rely on, as a list of facts. ``released.txt`` is this script's output in the released checkout."""

import ast
import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path

import typer

import shs_symbolic as shs
from shs_symbolic.cli.main import app, main

JSON_COMMANDS = [
    "tables",
    "formula",
    "formula L2",
    "virial 4",
    "stickiness 2",
    "state --eta 0.3 --tau 0.15",
    "state --eta 0.1:0.3:2 --tau 0.15",
    "state --eta 0.1:0.3:2 --alpha 0.5",
    "critical --route c",
    "coexistence --alpha 0.7 --route v",
    "coexistence --alpha 0.7 --route v --spinodal",
    "structure --eta 0.2 --tau 0.2",
    "structure --eta 0.2 --tau 0.2 --q 1",
    "figures 1",
    "verify eta=eta",
    "audit",
]


def _parameters(name, function):
    """Each one that may be given by keyword, by position, or left out; and those that must be given."""
    required = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            continue
        yield f"{name} takes {parameter.name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {parameter.name} in place {place}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        elif parameter.default is not None:
            yield f"{name} has {parameter.name} = {parameter.default!r} by default"
    yield f"{name} needs {', '.join(required) or 'nothing'}"


def _facts_of(name, value):
    yield f"{name} exists"
    if inspect.isclass(value) and issubclass(value, BaseException):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:])
    elif inspect.isclass(value):
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        public = [field for field in (*fields, *getattr(value, "_fields", ())) if field[0] != "_"]
        yield from (f"{name} has {field} in place {place}" for place, field in enumerate(public))
    elif inspect.isfunction(inspect.unwrap(value) if callable(value) else value):
        yield from _parameters(name, value)


def library():
    for name in shs.__all__:
        yield from _facts_of(f"shs.{name}", getattr(shs, name))
    yield from (f"the catalogue has {name}" for name in shs.formulas())


def imported(dotted):
    """A module, or something in one."""
    try:
        return importlib.import_module(dotted)
    except ModuleNotFoundError:
        owner, _, name = dotted.rpartition(".")
        return getattr(imported(owner), name)


def used_by_derivations(folder):
    """The dotted names of what the scripts import, and of what they take from it."""
    for script in sorted(folder.glob("*.py")):
        nodes = list(ast.walk(ast.parse(script.read_text(encoding="utf-8"))))
        imports = [n for n in nodes if isinstance(n, ast.ImportFrom) and n.module.startswith("shs_symbolic.")]
        names = {alias.name: f"{node.module}.{alias.name}" for node in imports for alias in node.names}
        yield from names.values()
        for node in nodes:
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in names:
                owner = imported(names[node.value.id])
                yield from [f"{names[node.value.id]}.{node.attr}"] * (inspect.ismodule(owner) or inspect.isclass(owner))


def modules(dotted_names):
    for dotted in dotted_names:
        yield from _facts_of(dotted, imported(dotted))


def options():
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        label = f"shs {name}".strip()
        for parameter in command.params:
            is_option = parameter.param_type_name == "option"
            kind = "the flag" if is_option and parameter.is_flag else "a value for" if is_option else "the argument"
            yield from (f"{label} takes {kind} {spelling}" for spelling in parameter.opts)
            if not parameter.required:
                yield f"{label} does without {parameter.opts[0]}"


def _output(*arguments):
    stream = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), contextlib.redirect_stdout(stream):
        assert main(arguments) == 0
        return stream.getvalue(), [path.name for path in Path("results").glob("*")]


def json_keys():
    for command in JSON_COMMANDS:
        data = json.loads(_output(*command.split(), "--format", "json")[0])
        for table, rows in data.items() if isinstance(data, dict) else [("a list", data)]:
            yield from (f"shs {command} gives {table} with the key {key}" for key in rows[0])


def files():
    return (f"shs reproduce writes {name}" for name in _output("reproduce")[1] if name != "report.pdf")


if __name__ == "__main__":
    facts = {*library(), *modules(used_by_derivations(Path("derivations"))), *options(), *json_keys(), *files()}
    sys.stdout.writelines(f"{fact}\n" for fact in sorted(facts))
