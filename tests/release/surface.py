"""All that users can name. Run as a module, it adds what is new to surface.txt."""

import inspect
from pathlib import Path

import typer

import trundle
from trundle.authoring.catalogue import catalogue
from trundle.authoring.json_schema import file_models
from trundle.cli import app
from trundle.trees.keywords import KEYWORDS

PROMISED = Path(__file__).with_name("surface.txt")


def surface():
    return {*_python(), *_commands(), *_keys(), *_shipped()}


def _python():
    yield from (f"python {name}" for name in trundle.__all__)
    for name in ("start", "Client", "Command", "Scan", "BatteryReading"):
        for argument in inspect.signature(getattr(trundle, name)).parameters:
            yield f"python {name} {argument}"


def _commands():
    program = typer.main.get_command(app)
    for name, command in {"trundle": program, **program.commands}.items():
        flags = (flag for one in command.params for flag in one.opts if flag.startswith("-"))
        yield from (f"command {name} {flag}".strip() for flag in ("", *flags))


def _keys():
    for word, keyword in KEYWORDS.items():
        yield from (f"word {word} {key}".strip() for key in ("", *keyword.needs, *keyword.takes))
    for kind, model in file_models().items():
        schema = model.model_json_schema()
        yield from (f"key {kind}{path}" for path in _paths(schema, schema.get("$defs", {})))


def _paths(schema, definitions):
    if not isinstance(schema, dict):
        return
    schema = definitions.get(schema.get("$ref", "").rpartition("/")[2], schema)
    for key, inner in schema.get("properties", {}).items():
        for value in inner.get("enum", [inner["const"]] if "const" in inner else []):
            yield f".{key}={value}"
        yield from (f".{key}{rest}" for rest in ("", *_paths(inner, definitions)))
    holders = schema.get("items"), schema.get("additionalProperties")
    for inner in (*holders, *schema.get("anyOf", []), *schema.get("oneOf", [])):
        yield from _paths(inner, definitions)


def _shipped():
    for shelf, entries in catalogue().items():
        for name, parameters, _ in entries:
            keys = ("", *(parameter.partition(":")[0] for parameter in parameters))
            yield from (f"{shelf.removesuffix('s')} {name} {key}".strip() for key in keys)


if __name__ == "__main__":
    lines = surface() | set(PROMISED.read_text().splitlines())
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(lines)))
