"""Checking a document against a pydantic model, with mistakes told by file and line."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from math import inf
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
)
from pydantic import model_validator as validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from trundle.core.errors import MOST_MISTAKES, InputError, Mistake, closest, other_format, unknown
from trundle.core.formats.documents import Items, Table, Text, Value, place_within, plain
from trundle.core.formats.files import is_file
from trundle.core.units import Dimension, dimension_of

Model = TypeVar("Model", bound=BaseModel)

# Messages in place of pydantic's, by its type of error.
_PLAIN_WORDS = {
    "model_type": "expected lines of the form 'key: value'",
    "model_attributes_type": "expected lines of the form 'key: value'",
    "dict_type": "expected lines of the form 'key: value'",
    "list_type": "expected a list",
    "tuple_type": "expected a list in brackets",
    "string_type": "expected plain text",
    "path_type": "expected a file's name",
    "int_parsing": "expected a whole number",
    "bool_parsing": "expected true or false",
    "int_type": "expected a whole number",
}
_BOUNDS = ("greater_than", "greater_than_equal", "less_than", "less_than_equal")


def _readable(version: int) -> int:
    if version != 1:
        raise ValueError(other_format(version, 1))
    return version


FormatVersion = Annotated[int, AfterValidator(_readable)]


# A validator that reads the word `none` as None.
OR_NONE = BeforeValidator(lambda given: None if given == "none" else given)


def readable_by(load: Callable[[Path], object]) -> AfterValidator:
    """A validator for a `Path` to a file that `load` must accept.

    The path is relative to the file in which it is written.
    """

    def find(path: Path, info: ValidationInfo) -> Path:
        assert info.context is not None
        written_in = Path(place_within(info.context, info.field_name or "").source)
        path = written_in.parent / path if is_file(written_in) else path
        if not is_file(path):
            raise ValueError(f"there is no file '{path}'")
        load(path)
        return path

    return AfterValidator(find)


class Section(BaseModel):
    """A part of a user's file, as a frozen pydantic model that refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, validate_default=True, allow_inf_nan=False, extra="forbid", defer_build=True
    )

    @validator(mode="wrap")
    @classmethod
    def _tell_unknown_keys_what_is_known(cls, given: Any, validate: Callable[[Any], Any]) -> Any:
        try:
            return validate(given)
        except ValidationError as error:
            known = [field.alias or name for name, field in cls.model_fields.items()]
            errors = [
                InitErrorDetails(
                    type=PydanticCustomError(
                        part["type"],
                        part["msg"],
                        {"known": known} | _range_of(cls, part) | part.get("ctx", {}),
                    ),
                    loc=part["loc"],
                    input=part["input"],
                )
                for part in error.errors()
            ]
            raise ValidationError.from_exception_data(cls.__name__, errors) from None


def _range_of(model: type[BaseModel], error: ErrorDetails) -> dict[str, Any]:
    """For a quantity of this model's that is beyond a bound: its dimension and both bounds."""
    field = model.model_fields.get(str(error["loc"][0])) if len(error["loc"]) == 1 else None
    if field is None or error["type"] not in _BOUNDS:
        return {}
    marks = list(_annotations_in([field.annotation, *field.metadata]))
    if (dimension := dimension_of(marks)) is None:
        return {}
    low = max((getattr(m, k) for m in marks for k in ("ge", "gt") if hasattr(m, k)), default=0)
    high = min((getattr(m, k) for m in marks for k in ("le", "lt") if hasattr(m, k)), default=inf)
    return {"range": (dimension, low, high)}


def _annotations_in(annotations: Iterable[Any]) -> Iterator[Any]:
    for annotation in annotations:
        yield annotation
        is_field = isinstance(annotation, FieldInfo)
        yield from _annotations_in(annotation.metadata if is_field else get_args(annotation))


def _beyond(text: Text, dimension: Dimension, low: float, high: float) -> str | None:
    """What to say of a quantity that another unit would bring within its bounds, if any would."""
    # A bound that is missed by a little is no matter of units.
    if low / 4 <= dimension.parse(text) <= 2 * high:
        return None
    if (likely := dimension.likely(text, low, high)) is None:
        return None
    side, bound = ("most", high) if dimension.parse(text) >= high else ("least", low)
    unit = "m" if "m" in dimension.units and bound >= 1 else None
    return f"should be at {side} {dimension.write(bound, unit, 3)}; did you mean {likely}?"


def check(model: type[Model], value: Value, key_word: str = "key") -> Model:
    """Read `value` as a `model`. `key_word` is what its keys are called in messages."""
    try:
        return model.model_validate(plain(value), context=value)
    except ValidationError as error:
        raise _refusal(error, value, key_word, name="") from None


def check_key(kind: Any, table: Table, key: str) -> Any:
    """Read one value of a table as any type that pydantic knows."""
    try:
        return _adapter(kind).validate_python(plain(table[key]))
    except ValidationError as error:
        raise _refusal(error, table[key], "key", name=key) from None


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _refusal(error: ValidationError, value: Value, key_word: str, name: str) -> InputError:
    return InputError(
        *(
            m
            for part in error.errors()[:MOST_MISTAKES]
            for m in _explain(part, value, key_word, name)
        )
    )


def _explain(error: ErrorDetails, value: Value, key_word: str, name: str) -> list[Mistake]:
    parent, last = value, str(error["loc"][-1]) if error["loc"] else ""
    for step in error["loc"]:  # steps that name a union's member lead nowhere, and are passed
        if isinstance(value, Table) and isinstance(step, str) and step in value:
            name, parent, value = step, value, value[step]
        elif isinstance(value, Items) and isinstance(step, int) and step < len(value):
            value = value[step]
    kind, context = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden" and isinstance(parent, Table):
        return [Mistake(parent.place_of(last), unknown(key_word, last, context["known"]))]
    if kind == "missing" and isinstance(value, Table):
        known = context.get("known", ())
        if any(closest(key, known) == last for key in value if key not in known) or any(
            key.startswith(f"{last}:") for key in value
        ):
            return []  # it is misspelt, and that is told
        return [Mistake(value.place, f"the {key_word} '{last}' is missing")]
    if kind == "missing":
        cause = "the list is too short"
    elif kind == "too_long" and context.get("field_type") == "Tuple":
        cause = f"expected {context['max_length']} values; decimals take a point, not a comma"
    elif kind == "too_long":
        cause = f"more than the limit of {context['max_length']:,} items"
    elif kind == "union_tag_not_found":
        cause = f"{context['discriminator']} is missing"
    elif kind == "union_tag_invalid":
        key = context["discriminator"].strip("'")
        cause = unknown(key, context["tag"], re.findall(r"'(.*?)'", context["expected_tags"]))
    elif kind == "literal_error":
        cause = unknown("choice", str(value), re.findall(r"'(.*?)'", context["expected"]))
    elif (
        "range" in context
        and isinstance(value, Text)
        and (beyond := _beyond(value, *context["range"]))
    ):
        cause = beyond
    else:
        cause = _PLAIN_WORDS.get(kind) or re.sub(r"^(Value error,|Input) ", "", error["msg"])
    return [Mistake(value.place, f"{name}: {cause}" if name else cause)]
