"""Turns the numbers of a transportation table into parameters, keeping its balance and its forbidden routes."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.problem.model import Problem, variable
from tracer.problem.parameters import Condition, Family, Parameter
from tracer.problem.variant_rules import Wishes

_MOST_VALUES, _LEAST_COSTS = 200, 9


def _spread(low: sp.Expr, high: sp.Expr, unit: sp.Expr) -> list[sp.Expr]:
    step = unit * max(1, sp.ceiling((high - low) / unit / _MOST_VALUES))
    return [k * step for k in range(sp.ceiling(low / step), sp.floor(high / step) + 1) if k]


def _unit(numbers: Iterable[sp.Expr]) -> sp.Expr:
    """Round numbers stay as round."""
    return sp.gcd([each for each in numbers if each.is_finite]) or sp.S.One


def transport_family(problem: Problem, wishes: Wishes) -> Family:
    """costs2_1 is an entry of `costs`, and supply2 one of `supply`. A given plan varies, and the totals with it."""
    given, parameters, known = problem.given, list[Parameter](), dict[str, None]()

    def opened(key: str, values: Callable[[sp.Expr], list[sp.Expr]], *groups: str) -> Matrix:
        def entry(i: int, j: int) -> sp.Expr:
            value = given[key][i, j]
            name = f"{key}{i + 1}" + f"_{j + 1}" * (key in ("costs", "plan"))
            known.update(dict.fromkeys((name, key)))
            is_fixed = {name, key, *groups} & {*wishes.fixed} and name not in wishes.free
            if is_fixed or value.is_infinite or (value == 0 and name not in wishes.free):
                return value
            parameters.append(Parameter(variable(f"@{name}"), tuple(sorted({value, *values(value)})), value))
            return parameters[-1].symbol

        return Matrix(*given[key].shape, entry)

    finite = [each for each in given["costs"] if each.is_finite] or [sp.S.One]
    low, high, unit = min(finite), max(finite), _unit(finite)
    if high - low < _LEAST_COSTS * unit:
        low = min(low, max(unit, high - (_LEAST_COSTS - 1) * unit))
        high = max(high, low + (_LEAST_COSTS - 1) * unit)
    if wishes.range:
        low, high, unit = map(sp.Integer, (*wishes.range, 1))
    costs = _spread(low, high, unit)
    lot = _unit((*given["supply"], *given["demand"], *given.get("plan", ())))

    def amounts(value: sp.Expr) -> list[sp.Expr]:
        return _spread(value / 2, max(3 * value / 2, value + 2 * lot), lot)

    new, conditions = {"costs": opened("costs", lambda _: costs)}, []
    if "plan" in given:
        known.update(dict.fromkeys(("supply", "demand")))
        new["plan"] = opened("plan", amounts, "supply", "demand")
        change = new["plan"] - given["plan"]
        new["supply"] = given["supply"] + Matrix([sum(change.row(i)) for i in range(len(given["supply"]))])
        new["demand"] = given["demand"] + Matrix([sum(change.col(j)) for j in range(len(given["demand"]))])
    else:
        new |= {key: opened(key, amounts) for key in ("supply", "demand")}
        side = int(sp.sign(sum(given["supply"]) - sum(given["demand"])))
        conditions.append(Condition("the model's balance", sum(new["supply"]) - sum(new["demand"]), (side,)))
    wishes.check_names(known)
    givens = tuple((key, new[key]) for key in given)
    return Family(replace(problem, givens=givens), None, tuple(parameters), {}, tuple(conditions))
