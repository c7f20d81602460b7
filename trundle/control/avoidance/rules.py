"""A fuzzy rule file: the terms of each quantity, and the rules between them."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from trundle.core.errors import InputError, Mistake, unknown
from trundle.core.formats.documents import Table, load_document, place_within
from trundle.core.formats.kinds import expect_kind
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.units import SHARE, Direction, Length

SHIPPED_RULES = Path(__file__).parent / "rules.yaml"

# Each input and output, and the key of the file that holds its terms.
INPUTS = {"left": "range", "centre": "range", "right": "range", "goal": "goal", "turn": "turn"}
OUTPUTS = ("speed", "steering")
_MOST_TERMS, _MOST_RULES = 9, 200

Unit = TypeVar("Unit")


def _rising(corners: list[float]) -> list[float]:
    if len(corners) not in (3, 4):
        raise ValueError("a term is a triangle of 3 corners or a trapezium of 4")
    if corners != sorted(corners) or corners[0] == corners[-1]:
        raise ValueError("the corners must rise from left to right")
    return corners


Terms = Annotated[
    dict[str, Annotated[list[Unit], AfterValidator(_rising)]],
    Field(min_length=1, max_length=_MOST_TERMS),
]
SignedShare = Annotated[float, BeforeValidator(SHARE.parse), SHARE.schema, Field(ge=-2, le=2)]
AnyOf = Annotated[
    list[str],
    BeforeValidator(lambda given: given if isinstance(given, list) else [given], str | list[str]),
    Field(min_length=1),
]


class Rule(Section):
    """A fuzzy rule, as strong as the weakest of its inputs. A list of terms means any of them."""

    inputs: dict[str, AnyOf] = Field(alias="if", min_length=1)
    outputs: dict[str, str] = Field(alias="then", min_length=1)


class RuleFile(Section):
    """A fuzzy rule file: the membership functions of each quantity, and the rules."""

    format: FormatVersion = 1
    fuzzy: str
    description: str = ""
    range: Terms[Length]
    goal: Terms[Direction]
    turn: Terms[SignedShare]
    speed: Terms[SignedShare]
    steering: Terms[SignedShare]
    rules: list[Rule] = Field(min_length=1, max_length=_MOST_RULES)

    def terms_of(self, quantity: str) -> dict[str, list[float]]:
        """The corners of each membership function of an input or output, by the term's name."""
        terms: dict[str, list[float]] = getattr(self, INPUTS.get(quantity, quantity))
        return terms


def load_rules(path: Path) -> RuleFile:
    """Read a rule file. Raises `InputError` for unknown names, or a case that no rule covers."""

    def interpret(document: Table) -> RuleFile:
        rules = check(RuleFile, document)
        if mistakes := list(_unknown_names(rules, document)) or list(_silences(rules, document)):
            raise InputError(*mistakes)
        return rules

    expect_kind(path, "fuzzy")
    return load_document(path, interpret)


def _unknown_names(file: RuleFile, document: Table) -> Iterator[Mistake]:
    for number, rule in enumerate(file.rules):
        said = [("if", "input", INPUTS, *item) for item in rule.inputs.items()]
        said += [("then", "output", OUTPUTS, name, [term]) for name, term in rule.outputs.items()]  # type: ignore[misc]
        for key, kind, quantities, quantity, terms in said:
            place = place_within(document, "rules", number, key, quantity)
            if quantity not in quantities:
                yield Mistake(place, unknown(kind, quantity, quantities))
                continue
            known = file.terms_of(quantity)
            for term in set(terms) - known.keys():
                yield Mistake(place, unknown(f"term of '{quantity}'", term, known))


def _silences(file: RuleFile, document: Table) -> Iterator[Mistake]:
    """For each output, the first case in which no rule gives it."""
    for output in OUTPUTS:
        rules = [rule.inputs for rule in file.rules if output in rule.outputs]
        asked = [name for name in INPUTS if any(name in rule for rule in rules)]
        for terms in itertools.product(*map(file.terms_of, asked)):
            case = dict(zip(asked, terms, strict=True))
            if not any(all(case[name] in rule[name] for name in rule) for rule in rules):
                when = ", ".join(f"{name} is {term}" for name, term in case.items())
                cause = f"no rule gives the {output}{f' when {when}' if when else ''}"
                yield Mistake(document.place_of("rules"), cause)
                break
