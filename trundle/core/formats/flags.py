"""Command-line flags, checked by the same models as files are."""

from trundle.core.errors import Place
from trundle.core.formats.documents import Items, Table, Text
from trundle.core.formats.schema import Model, check


def from_flags(model: type[Model], **flags: str | list[str] | None) -> Model:
    """The flags as a `model`, checked as a file's keys are. A flag that was not given is None."""

    table = Table(Place("the flags"))
    for name, given in flags.items():
        place = Place(f"--{name.replace('_', '-')}")
        if isinstance(given, str):
            table[name] = Text.at(place, given)
        elif given:
            table[name] = items = Items(place)
            items.extend(Text.at(place, item) for item in given)
    return check(model, table)
