"""One JSON Schema for every kind of file, so that editors complete and check them."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from trundle.behaviours.registry import LEAVES, LeafKind
from trundle.control.avoidance.rules import RuleFile
from trundle.core.formats.kinds import FILE_KINDS, noun
from trundle.core.units import DURATION
from trundle.hardware.profile import Profile
from trundle.perception.home.markings import Markings
from trundle.scenarios.scenario_file import ScenarioFile
from trundle.sim.world_file import world_model
from trundle.trees.mission_file import MissionOutline

Schema = dict[str, Any]

_PARAMETER: Schema = {"type": "string", "pattern": r"^\$", "description": "a parameter"}
_STEP: Schema = {"$ref": "#/definitions/step"}
_QUESTION: Schema = {"$ref": "#/definitions/question"}
_COUNT: Schema = {"type": "integer", "minimum": 1}


def file_models() -> dict[str, type[BaseModel]]:
    """The model of each kind of file, by the key that such a file begins with."""
    return {
        "scenario": ScenarioFile,
        "mission": MissionOutline,
        "home": Markings,
        "robot": Profile,
        "world": world_model(),
        "fuzzy": RuleFile,
        **{name: kind.model for name, kind in FILE_KINDS.items()},
    }


def json_schema() -> Schema:
    """The draft 7 schema of all of Trundle's YAML files, with the behaviours now registered."""
    files = file_models()
    models = [(model, "validation") for model in files.values()]
    references, shared = models_json_schema(models, ref_template="#/definitions/{model}")  # type: ignore[arg-type]
    definitions = _for_yaml(shared["$defs"])
    for name in ("ScenarioFile", "MissionOutline"):
        definitions[name]["properties"]["tree"] = _STEP
    strew = definitions["MissionOutline"]["properties"]["strew"]["anyOf"][0]["properties"]
    strew.update({key: _or_parameter(count) for key, count in strew.items()})
    definitions["ScenarioFile"]["properties"]["stand_ins"] = {"type": "object"}
    definitions["WorldFile"]["anyOf"] = [{"required": [key]} for key in ("dock", "start")]
    conditions = [kind for kind in LEAVES.values() if kind.is_condition]
    definitions["step"] = _node(list(LEAVES.values()), _step_words() + _question_words())
    definitions["question"] = _node(conditions, _question_words())
    by_kind: Schema = {"required": ["image"]}  # a ROS map, whose keys are ROS's
    for key, model in reversed(files.items()):
        by_kind = {
            "if": {"required": [key]},
            "then": references[model, "validation"],
            "else": by_kind,
        }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Trundle's YAML files",
        "type": "object",
        "properties": {key: {"description": f"begins a {noun(key)}"} for key in files},
        **by_kind,
        "definitions": definitions,
    }


def _for_yaml(schema: Any) -> Any:
    """A schema converted to draft 7, which editors know best.

    Strings also accept numbers and booleans, since an editor reads `101` or `no` as those.
    """
    if isinstance(schema, list):
        return [_for_yaml(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    renamed = {"items" if k == "prefixItems" else k: _for_yaml(v) for k, v in schema.items()}
    for noise in ("title", "discriminator", "gt", "ge", "le"):
        renamed.pop(noise, None)
    if renamed.get("type") == "string" and not {"enum", "const"} & renamed.keys():
        renamed["type"] = ["string", "number", "boolean"]
    return renamed


def _or_parameter(schema: Schema) -> Schema:
    return {"anyOf": [schema, _PARAMETER]}


def _word(needs: Schema, takes: Schema | None = None) -> Schema:
    properties = {key: _or_parameter(value) for key, value in (needs | (takes or {})).items()}
    return {
        "type": "object",
        "properties": properties,
        "required": list(needs),
        "additionalProperties": False,
    }


def _list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item, "minItems": 1}


def _step_words() -> list[Schema]:
    duration = dict(DURATION.schema.json_schema or {})
    return [
        _word({"sequence": _list_of(_STEP)}),
        _word({"priority": _list_of(_STEP)}),
        _word({"parallel": _list_of(_STEP)}, {"until": {"enum": ["all", "any"]}}),
        _word({"when": _QUESTION, "do": _STEP}, {"else": _STEP}),
        _word({"try": _STEP, "finally": _STEP}),
        _word({"for_each": {"enum": ["room"]}, "do": _STEP}),
        _word({"retry": _COUNT, "do": _STEP}, {"between": _STEP}),
        _word({"repeat": {"anyOf": [_COUNT, {"enum": ["forever"]}]}, "do": _STEP}),
        _word({"timeout": duration, "do": _STEP}),
        _word({"invert": _STEP}),
        _word({"optional": _STEP}),
        _word({"wait": duration}),
    ]


def _question_words() -> list[Schema]:
    return [
        _word({"and": _list_of(_QUESTION)}),
        _word({"or": _list_of(_QUESTION)}),
        _word({"not": _QUESTION}),
        _word({"use": {"type": "string"}}, {"with": {"type": "object"}}),
    ]


def _node(kinds: list[LeafKind], words: list[Schema]) -> Schema:
    bare = [
        {"const": kind.name, "description": kind.description}
        for kind in kinds
        if not any(field.is_required() for field in kind.parameters.model_fields.values())
    ]
    return {
        "anyOf": [
            *bare,
            *(_word({kind.name: _arguments(kind)}) for kind in kinds),
            *words,
            _PARAMETER,
        ]
    }


def _arguments(kind: LeafKind) -> Schema:
    named = _for_yaml(kind.parameters.model_json_schema())
    if named.pop("$defs", None):  # a plugin's nested types: leave them to `trundle check`
        return {"description": kind.description}
    first = list(named["properties"].values())[:1]
    named["properties"] = {key: _or_parameter(value) for key, value in named["properties"].items()}
    return {"description": kind.description, "anyOf": [named, *first, {"type": "null"}]}
