"""Annotated class attributes as the keys that YAML may set: a step's parameters, or a part's
settings in a profile."""

import inspect
from collections.abc import Callable, Collection
from functools import cache
from typing import Any, ClassVar, TypeVar, cast, get_origin, get_type_hints

from pydantic import ValidationError, create_model

from trundle.core.formats.schema import Section
from trundle.core.registry import Registry, expect_subclass, is_shipped, snake_case

Kind = TypeVar("Kind", bound=type)
Function = TypeVar("Function", bound=Callable[..., Any])

# The parts that have a section under a profile's `settings`, with the base class of each.
TUNABLE = Registry[tuple[type, type]](
    "part with settings",
    "trundle.perception.modules.*",
    "trundle.control.modules",
    "trundle.control.planning.*",
    "trundle.control.following.*",
    "trundle.apps.*.modules",
)


def by_class(function: Function) -> Function:
    """`functools.cache` for a function of classes, which mypy does not take to be hashable."""
    return cast(Function, cache(function))


def annotated_attributes(cls: type, base: type, taken: Collection[str] = ()) -> dict[str, Any]:
    """The type and default of each public attribute that `cls` annotates beyond those of `base`.
    The default is `...` if there is none. Names that are `taken` are refused."""
    inherited = {name for parent in base.__mro__ for name in inspect.get_annotations(parent)}
    hints = get_type_hints(cls, include_extras=True)
    fields = {
        name: (hints[name], getattr(cls, name, ...))
        for parent in cls.__mro__  # a class's own come first
        if parent not in base.__mro__
        for name in inspect.get_annotations(parent)
        if get_origin(hints[name]) is not ClassVar and not name.startswith("_")
        if name in taken or name not in inherited
    }
    if clashes := sorted(fields.keys() & taken):
        raise TypeError(f"{cls.__name__} cannot have a parameter called '{clashes[0]}'; rename it")
    return fields


@by_class
def model_of(cls: type, base: type) -> type[Section]:
    """A pydantic model that checks the annotated attributes of `cls`."""
    return create_model(cls.__name__, __base__=Section, **annotated_attributes(cls, base))


def check_defaults(model: type[Section]) -> list[str]:
    """Raise TypeError if a default does not suit its type. Returns the keys that have none."""
    try:
        model.model_validate({})
    except ValidationError as error:
        for part in error.errors():
            if part["type"] != "missing":
                cause = part["msg"].removeprefix("Value error, ")
                raise TypeError(f"the default of '{part['loc'][0]}': {cause}") from None
        return [str(part["loc"][0]) for part in error.errors()]
    return []


def register_tunable(
    registry: Registry[Any], cls: Kind, base: type, settings_base: type | None = None
) -> Kind:
    """Register a class by its name in snake case, and let profiles set its annotated attributes
    under that name: those beyond `settings_base`, which by default is `base`."""
    expect_subclass(cls, base)
    base = settings_base or base
    name = snake_case(cls.__name__)
    if not is_shipped(cls.__module__) and (bare := check_defaults(model_of(cls, base))):
        raise TypeError(f"the setting '{bare[0]}' of {cls.__name__} needs a default")
    registry.add(name, cls, cls.__module__)
    if annotated_attributes(cls, base):
        TUNABLE.add(name, (cls, base), cls.__module__)
    return cls


def settings_of(cls: type, base: type, sections: dict[str, Any]) -> dict[str, Any]:
    """The settings of a class in SI units: its defaults, overridden by its section of a profile."""
    given = sections.get(snake_case(cls.__name__), {})
    return dict(model_of(cls, base).model_validate(given)) if _has_settings(cls, base) else {}


@by_class
def _has_settings(cls: type, base: type) -> bool:
    return bool(annotated_attributes(cls, base))
