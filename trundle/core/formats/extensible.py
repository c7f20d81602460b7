"""Parts of a file whose keys or choices depend on which plugins are loaded."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, create_model
from pydantic_core import CoreSchema, PydanticCustomError, core_schema

from trundle.core.errors import unknown
from trundle.core.registry import snake_case

Model = TypeVar("Model", bound=BaseModel)
Schema = dict[str, Any]


class _Late:
    """Metadata for `Annotated` that asks the registry when a file is read, not at import."""

    def validate(self, given: Any, info: core_schema.ValidationInfo) -> Any:
        """The checked value for a field, from what the file gives."""
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self.validate)


@dataclass(frozen=True, eq=False)
class OneOf(_Late):
    """An annotation for text that must be one of the names that `choices` gives."""

    choices: Callable[[], Iterable[str]]

    def validate(self, given: Any, info: core_schema.ValidationInfo) -> str:
        """The name, if it is known."""
        if not isinstance(given, str) or given not in self.choices():
            raise ValueError(unknown("choice", str(given), self.choices()))
        return given

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> Schema:
        return {"type": "string", "enum": list(self.choices())}


@dataclass(frozen=True, eq=False)
class ReadAs(_Late):
    """An annotation for a section that is checked by the model which `model` gives."""

    model: Callable[[], type[BaseModel]]

    def validate(self, given: Any, info: core_schema.ValidationInfo) -> BaseModel:
        """The section as an instance of the model."""
        if isinstance(given, BaseModel):  # a default
            return given
        return self.model().model_validate(given, context=info.context)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> Schema:
        return inlined_schema(self.model())


@dataclass(frozen=True, eq=False)
class ChosenBy(_Late):
    """An annotation for a section in which the value of the key `tag` names its model."""

    tag: str
    models: Mapping[str, type[BaseModel]]

    def validate(self, given: Any, info: core_schema.ValidationInfo) -> BaseModel:
        """The section as an instance of the model that it names."""
        if isinstance(given, BaseModel):
            return given
        if not isinstance(given, dict):
            raise PydanticCustomError("model_type", "not a section")
        if self.tag not in given:
            raise ValueError(f"'{self.tag}' is missing")
        if not isinstance(name := given[self.tag], str) or name not in self.models:
            raise ValueError(unknown(self.tag, str(name), self.models))
        return self.models[name].model_validate(given, context=info.context)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> Schema:
        schemas = {name: inlined_schema(model) for name, model in self.models.items()}
        for name, one in schemas.items():
            one["properties"][self.tag] = {"type": "string", "const": name}
        return {"oneOf": list(schemas.values())}


def tag_of(model: type[BaseModel], tag: str) -> str:
    """The name that files give a model: its literal `tag`, or else its own in snake case."""
    annotation = model.model_fields[tag].annotation
    is_stated = get_origin(annotation) is Literal and tag in vars(model).get("__annotations__", ())
    return str(get_args(annotation)[0]) if is_stated else snake_case(model.__name__)


def with_keys(base: type[Model], types: Mapping[str, Any]) -> type[Model]:
    """A model like `base` with more keys, each optional and None if it is left out."""
    fields: dict[str, Any] = {name: (kind | None, None) for name, kind in types.items()}
    return create_model(base.__name__, __base__=base, __doc__=base.__doc__, **fields)


def inlined_schema(model: type[BaseModel]) -> Schema:
    """A model's JSON Schema with no references, so that it can stand inside another."""
    schema = model.model_json_schema()
    definitions = schema.pop("$defs", {})

    def inline(part: Any) -> Any:
        if isinstance(part, list):
            return [inline(item) for item in part]
        if not isinstance(part, dict):
            return part
        target = definitions[part["$ref"].rpartition("/")[2]] if "$ref" in part else {}
        return {key: inline(value) for key, value in (target | part).items() if key != "$ref"}

    whole: Schema = inline(schema)
    return whole
