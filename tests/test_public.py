"""What has been released keeps working: public.txt lists it, and only ever grows."""

import inspect
from pathlib import Path

import click

import marie
from marie.cli import main
from marie.web.app import create_app

HERE = Path(__file__).parent
PINNED = {
    line
    for line in (HERE / "public.txt").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
}


def pinned(prefix):
    return {line for line in PINNED if line.startswith(prefix)}


def parameters(function):
    """A signature as a caller depends on it: names, order and plain defaults."""
    listed = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(listed))


def python_names(library):
    results = library.search("dog")
    made = [library, library.get("0"), library.add([]), results, results[0], marie.parse("a dog")]
    yield from (f"marie.{name}{parameters(getattr(marie, name))}" for name in ("Caption", "Library", "tag"))
    yield f"marie.parse{parameters(marie.parse)}"
    yield from (f"marie.{name}" for name in marie.__all__)
    for instance in made:
        for name in dir(instance):
            member = getattr(type(instance), name, None)
            call = parameters(member) if inspect.isfunction(member) and name[0] != "_" else ""
            yield f"marie.{type(instance).__name__}.{name}{call}"


def commands(command, path):
    yield path
    for parameter in command.params:
        choices = "|".join(getattr(parameter.type, "choices", ()))
        if isinstance(parameter, click.Argument):
            yield f"{path} {parameter.name.upper()}{'...' * (parameter.nargs < 0)} {choices}".rstrip()
        else:
            flags = [*parameter.opts, *parameter.secondary_opts]
            yield from (f"{path} {flag} {choices}".rstrip() for flag in flags)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


def with_choices(line):
    name, _, last = line.rpartition(" ")
    return (name, frozenset(last.split("|"))) if "|" in last else (line, frozenset())


def routes(library):
    for rule in create_app(library).url_map.iter_rules():
        yield from (f"{method} {rule.rule}" for method in rule.methods - {"HEAD", "OPTIONS"})


def test_the_python_interface_is_kept(library_of):
    assert pinned("marie.") - set(python_names(library_of("a dog"))) == set()
    assert {f"marie.{name}" for name in marie.__all__} - PINNED == set()


def test_the_python_interface_is_documented():
    page = (HERE.parent / "docs" / "python.md").read_text(encoding="utf-8")
    names = {line.partition("(")[0].rpartition(".")[2] for line in pinned("marie.")}
    shown = {name for name in names if name[0] == "_" or f"`{name}" in page or f".{name}" in page}
    assert names - shown == set()


def test_commands_and_flags_are_those_pinned():
    """A line with choices is still met when more have been added, in a line of their own."""
    present = set(commands(main, "$ marie"))
    assert present - pinned("$ ") == set()
    choices = dict(map(with_choices, present))
    lost = map(with_choices, pinned("$ ") - present)
    assert [name for name, released in lost if not released or not released <= choices.get(name, set())] == []


def test_routes_are_those_pinned(library):
    assert set(routes(library)) == PINNED - pinned("marie.") - pinned("$ ")
