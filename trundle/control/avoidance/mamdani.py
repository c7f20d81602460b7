"""Fuzzy inference (Mamdani and Assilian, 1975): a rule file as a scikit-fuzzy system, and a fast
way to run one."""

import operator
from functools import reduce
from typing import Any

import numpy as np

from trundle.control.avoidance.rules import INPUTS, OUTPUTS, RuleFile
from trundle.core.kernels import Array, kernel

_POINTS = 61  # samples of a variable's range, besides the terms' corners


def control_system(file: RuleFile) -> Any:
    """A `skfuzzy.control.ControlSystem`. An input that no rule asks about is not in it."""
    from skfuzzy import control, trapmf, trimf  # it takes a second to import

    variables = {}
    for name in (*INPUTS, *OUTPUTS):
        terms = file.terms_of(name)
        corners = np.concatenate(list(terms.values()))
        universe = np.union1d(np.linspace(corners.min(), corners.max(), _POINTS), corners)
        kind = control.Antecedent if name in INPUTS else control.Consequent
        variables[name] = variable = kind(universe, name)
        for term, shape in terms.items():
            variable[term] = (trimf if len(shape) == 3 else trapmf)(universe, shape)

    def any_of(name: str, terms: list[str]) -> Any:
        return reduce(operator.or_, (variables[name][term] for term in terms))

    return control.ControlSystem(
        [
            control.Rule(
                reduce(operator.and_, (any_of(*item) for item in rule.inputs.items())),
                [variables[name][term] for name, term in rule.outputs.items()],
            )
            for rule in file.rules
        ]
    )


class Inference:
    """A fast evaluator of a rule file.

    It uses scikit-fuzzy's tables and gives the same results as its simulation, hundreds of times
    faster.
    """

    def __init__(self, file: RuleFile) -> None:
        self._tables = {
            variable.label: (variable.universe, np.array([t.mf for t in variable.terms.values()]))
            for variable in control_system(file).fuzzy_variables
        }

        def scores(name: str, named: list[list[str]]) -> Array:
            """A row a rule and a column a term."""
            return np.array([[term in row for term in file.terms_of(name)] for row in named])

        self._rules = len(file.rules)
        self._asks = {
            name: scores(name, [rule.inputs.get(name, []) for rule in file.rules])
            for name in INPUTS
            if name in self._tables
        }
        self._gives = {
            name: scores(name, [[rule.outputs.get(name, "")] for rule in file.rules])
            for name in OUTPUTS
        }

    def __call__(self, inputs: dict[str, float]) -> dict[str, float]:
        """The defuzzified outputs for these inputs. An output for which no rule fires is 0."""
        strengths = np.ones(self._rules)
        for name, asks in self._asks.items():
            _weaken(strengths, asks, *self._tables[name], inputs[name])
        return {
            name: _centroid(strengths, gives, *self._tables[name])
            for name, gives in self._gives.items()
        }


@kernel
def _weaken(strengths: Array, asks: Array, universe: Array, shapes: Array, value: float) -> None:
    """Cap each rule's strength at the best membership among the terms that it asks for."""
    degrees = _degrees(universe, shapes, value)
    for rule in range(len(asks)):
        best = -1.0
        for term in range(len(degrees)):
            if asks[rule, term]:
                best = max(best, degrees[term])
        if best >= 0:
            strengths[rule] = min(strengths[rule], best)


@kernel
def _degrees(universe: Array, shapes: Array, value: float) -> Array:
    after = min(max(int(np.searchsorted(universe, value)), 1), len(universe) - 1)
    share = min(max((value - universe[after - 1]) / (universe[after] - universe[after - 1]), 0), 1)
    degrees: Array = shapes[:, after - 1] * (1 - share) + shapes[:, after] * share
    return degrees


@kernel
def _centroid(strengths: Array, gives: Array, universe: Array, shapes: Array) -> float:
    """The centroid of the output's terms, each clipped at the strength of its strongest rule."""
    cuts, places = np.zeros(len(shapes)), list(universe)
    for term in range(len(shapes)):
        for rule in range(len(gives)):
            cuts[term] = max(cuts[term], strengths[rule] * gives[rule, term])
        for index in range(len(universe) - 1):
            before, after = shapes[term, index] - cuts[term], shapes[term, index + 1] - cuts[term]
            if before * after < 0:
                step = universe[index + 1] - universe[index]
                places.append(universe[index] + step * before / (before - after))
    area = moment = 0.0
    x0, y0 = universe[0], 0.0
    for x in np.sort(np.array(places)):
        y = np.minimum(_degrees(universe, shapes, x), cuts).max()
        area += (x - x0) * (y0 + y) / 2
        moment += (x - x0) * (y0 * (2 * x0 + x) + y * (x0 + 2 * x)) / 6
        x0, y0 = x, y
    return moment / area if area else 0.0
