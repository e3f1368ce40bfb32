"""A trace as JSON data."""

from typing import Any

import sympy as sp

from tracer.problem.plain import plain
from tracer.trace.outcome import Candidate, Certificate, Changed, Counterexample, Interval, Regime, merged
from tracer.trace.quantity import Shape
from tracer.trace.steps import Step, Trace

FORMAT = 1


def encode(value: Any, shape: Shape | None = None) -> Any:
    """Numbers become strings that SymPy reads; constraint numbers stay integers."""
    if value is None or isinstance(value, int | str):
        return value
    if shape is Shape.MATRIX:
        return [encode(row) for row in value.tolist()]
    if isinstance(value, sp.MatrixBase | list | tuple):
        return [encode(entry) for entry in value]
    return {sp.oo: "inf", -sp.oo: "-inf"}.get(value) or str(value)


def step_data(step: Step) -> dict[str, Any]:
    values = {quantity.name: encode(value, quantity.shape) for quantity, value in step.entries.items()}
    inner = {"steps": [step_data(each) for each in step.steps]} if step.steps else {}
    return {"name": step.name, "quantities": values, **inner}


def _candidate_data(candidate: Candidate) -> dict[str, Any]:
    optional = {name: getattr(candidate, name) for name in ("multipliers", "equations", "conditions")}
    return {
        "point": encode(candidate.point),
        "value": encode(candidate.value),
        "kind": str(candidate.kind),
        "global": candidate.is_global,
        **{name: encode(value) for name, value in optional.items() if value is not None and len(value)},
    }


def _case_data(case: Regime) -> dict[str, Any]:
    return {
        "if": [str(each) for each in case.conditions],
        "status": str(case.status),
        "point": encode(case.point),
        "value": encode(case.value),
    }


def _counterexample_data(found: Counterexample) -> dict[str, Any]:
    return {"shows": str(found.fault), "points": encode(found.points), "exact": found.is_exact}


def _certificate_data(certificate: Certificate | None) -> dict[str, Any] | None:
    if certificate is None:
        return None
    parts = {name: encode(value) for name, value in vars(certificate).items()}
    return {"kind": type(certificate).__name__.lower(), **parts}


def _change_data(change: Changed) -> dict[str, Any]:
    return {
        "change": change.text,
        "problem": plain(change.problem),
        "variables": encode(change.problem.variables),
        "status": str(change.outcome.status),
        "point": encode(change.outcome.point),
        "value": encode(change.value),
        "certificate": _certificate_data(change.outcome.certificate),
    }


def _parameter_data(trace: Trace) -> dict[str, Any]:
    """Several bases may give one solution, so the certificates have intervals of their own."""

    def ends(each: Interval) -> dict[str, Any]:
        return {"from": encode(each.low), "to": encode(each.high), "closed": [each.has_low, each.has_high]}

    intervals = trace.outcome.intervals
    return {
        "parameter": encode(trace.problem.parameter),
        "intervals": [
            ends(each)
            | {"status": str(each.status), "point": encode(each.point), "value": encode(each.value)}
            for each in merged(intervals)
        ],
        "certificates": [
            ends(each) | {"certificate": _certificate_data(each.certificate)} for each in intervals
        ],
    }


def _goal_data(trace: Trace) -> dict[str, Any]:
    goal = {"goal": trace.problem.goal.removesuffix(" of")} if trace.problem.goal else {}
    if not trace.opposite:
        return goal
    maximum = trace_data(trace.opposite)
    return goal | {
        "maximum": {key: maximum.get(key) for key in ("status", "reason", "point", "value", "candidates")}
    }


def trace_data(trace: Trace) -> dict[str, Any]:
    outcome = trace.outcome
    return {
        "format": FORMAT,
        "method": trace.method,
        "problem": plain(trace.problem),
        "variables": encode(trace.problem.variables),
        "status": str(trace.status),
        "reason": outcome.reason and outcome.reason.message,
        "point": encode(trace.point),
        "value": encode(trace.value),
        **_goal_data(trace),
        **({"relaxation": True} if trace.exercise.problem != trace.problem else {}),
        **({"approximate": True} if outcome.approximate else {}),
        "certificate": _certificate_data(outcome.certificate),
        **({"changes": list(map(_change_data, outcome.changes))} if outcome.changes else {}),
        **(_parameter_data(trace) if outcome.intervals else {}),
        **(
            {}
            if outcome.candidates is None
            else {"candidates": list(map(_candidate_data, outcome.candidates))}
        ),
        **({"cases": list(map(_case_data, outcome.cases))} if outcome.cases else {}),
        **({"answer": {name: encode(value) for name, value in outcome.answer}} if outcome.answer else {}),
        **(
            {"counterexample": _counterexample_data(outcome.counterexample)} if outcome.counterexample else {}
        ),
        "notices": list(trace.notices),
        "steps": [step_data(step) for step in trace.steps],
    }
