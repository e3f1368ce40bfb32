"""`tex`, the object through which templates print mathematics in the course's notation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from markupsafe import Markup

from tracer.exact.linalg import printed
from tracer.problem.model import Constraint, Relation, Sense
from tracer.reading.syntax.topics import TERM
from tracer.rendering.escaping import marked
from tracer.rendering.expressions import ExpressionPrinter, bracketed, signed_sum

_RELATIONS = {Relation.LE: r"\le", Relation.GE: r"\ge", Relation.EQ: "="}
_SIMPLE = 3


@dataclass(frozen=True)
class Mathematics:
    """A string given to these methods is LaTeX from a template, never a user's text."""

    printer: ExpressionPrinter
    notation: Mapping[str, str]

    def __call__(self, value: Any) -> Markup:
        if type(value) is Markup:
            return value
        if isinstance(value, sp.Expr) and value.is_Atom:
            return marked(self.printer(value))
        if type(value) is int:
            return marked(self.printer.numerals.rational(value, 1))
        if isinstance(value, Relation):
            return marked(_RELATIONS[value])
        if isinstance(value, Sense):
            return marked(f"\\{value}")
        if isinstance(value, str):
            return marked(value)
        if isinstance(value, Constraint):
            return marked(f"{self(value.left)} {self.relation(value)} {self(value.right)}")
        if isinstance(value, sp.MatrixBase):
            return self.matrix(self.cells(value))
        return marked(self.printer(sp.Integer(value) if isinstance(value, int) else value))

    def relation(self, constraint: Constraint) -> Markup:
        return self(constraint.operator if constraint.strict else constraint.relation)

    def __getitem__(self, name: str) -> Markup:
        """A symbol of the notation, such as `tex.alpha1`."""
        return marked(self.notation[name])

    @property
    def cut(self) -> bool:
        return self.printer.numerals.cut

    @property
    def x(self) -> Markup:
        """The vector of all the variables: bold if one of them is itself called x."""
        return marked(r"\mathbf{x}" if self._hides_a_variable else self.notation["vector"])

    @property
    def _hides_a_variable(self) -> bool:
        """A derived problem, such as a dual, has variables that the notation did not see."""
        return any(s.name.rstrip("'+-") == self.notation["vector"] for s in self.printer.order)

    def iteration(self, k: int) -> int:
        """The printed number of the k-th iteration, where k counts from 1."""
        return k - 1 + int(self.notation["first_iteration"])

    @property
    def unknown(self) -> Markup:
        """As `x`, but a lone variable goes by its own name."""
        return self(self.printer.order[0]) if len(self.printer.order) == 1 else self.x

    @property
    def has_evident_order(self) -> bool:
        """Whether the variables are a single one, or x1, x2... in that order."""
        names = [symbol.name for symbol in self.printer.order]
        return len(names) < 2 or all(name == f"{names[0][:-1]}{j}" for j, name in enumerate(names, 1))

    def cells(self, A: sp.MatrixBase) -> Any:
        """The LaTeX of each entry, row by row."""
        return printed(A, self.printer.numerals.rational) or [list(map(self, row)) for row in A.tolist()]

    def over(self, variables: Iterable[sp.Symbol]) -> "Mathematics":
        """With terms in the order of `variables`."""
        return replace(self, printer=replace(self.printer, order=tuple(variables)))

    def rising(self, expr: sp.Expr) -> Markup:
        """With the constant first, as in 1 − 10α."""
        return marked(replace(self.printer, constant_first=True)(expr))

    def substituted(self, expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> Markup:
        return marked(replace(self.printer, values=values)(expr))

    def factor(self, value: sp.Expr) -> Markup:
        return marked(self.printer.factor(value))

    def decimal(self, value: sp.Expr) -> Markup:
        return marked(self.printer.numerals.decimal(value))

    def valued(self, value: sp.Expr) -> Markup:
        """An irrational number, followed by its decimals."""
        is_plain = not value.is_number or not value.is_finite or value.is_Rational
        if is_plain or self.printer.numerals.is_too_long(value):
            return self(value)
        return marked(f"{self(value)} = {self.decimal(value)}")

    def short(self, value: sp.Expr) -> Markup:
        """By its decimals, unless it is simple."""
        is_simple = not value.is_number or not value.is_finite or sp.count_ops(value) <= _SIMPLE
        return self(value) if is_simple else self.decimal(value)

    def in_sequence(self, expr: sp.Expr) -> Markup:
        """With the term xₙ in place of x."""
        return marked(replace(self.printer, names={TERM: "x_n"})(expr))

    def in_terms_of(self, expr: sp.Expr, name: str) -> Markup:
        """With `name` for its only unknown."""
        return marked(replace(self.printer, names=dict.fromkeys(expr.free_symbols, str(name)))(expr))

    def times(self, coefficient: sp.Expr, what: Any) -> Markup:
        """coefficient · what, with no factor 1."""
        if coefficient.is_Integer and abs(coefficient.p) == 1:
            return marked(f"{'-' * (coefficient.p < 0)}{self(what)}")
        size = self.printer.factor(coefficient) if coefficient.is_Add else self.printer(coefficient)
        return marked(rf"{size}\,{self(what)}")

    def product(self, factors: Iterable[sp.Expr]) -> Markup:
        """Not worked out."""
        return self.join(map(self.factor, factors), r" \cdot ")

    def quotient(self, top: sp.Expr, bottom: sp.Expr) -> Markup:
        """Not worked out."""
        if top.is_Integer and bottom.is_Integer:
            return marked(rf"\frac{{{top}}}{{{bottom}}}")
        return marked(rf"{self.factor(top)} \div {self.factor(bottom)}")

    def sum(self, terms: Iterable[Any]) -> Markup:
        return marked(signed_sum(str(self(term)) for term in terms))

    def join(self, values: Iterable[Any], glue: str) -> Markup:
        return marked(str(glue).join([each if type(each) is str else self(each) for each in values]))

    def lines(self, rows: Iterable[Sequence[Any]], end: str) -> Markup:
        """The rows of an array, each closed by `end`."""
        return marked("\n".join([f"  {self._cells_of(row)}{end}" for row in rows]))

    def _cells_of(self, row: Sequence[Any]) -> str:
        try:
            return " & ".join(row)
        except TypeError:
            return " & ".join(map(self, row))

    def list(self, values: Iterable[Any], *, enclosed: bool = False) -> Markup:
        texts = [str(self(value)) for value in values]
        comma = ";" if any("{,}" in text for text in texts) else ","
        # In French prose, a bare 2, 16 would pass for a decimal.
        is_doubtful = self.printer.numerals.mark != "." and not enclosed and any(map(str.isdigit, texts[1:]))
        comma += r"\;\," if is_doubtful else r"\;" * any(" = " in text or "arrow" in text for text in texts)
        return marked((comma + (r"\allowbreak " if len("".join(texts)) > 24 else " ")).join(texts))

    def tuple(self, values: Iterable[Any], *, always: bool = False) -> Markup:
        """A single value has no brackets, unless `always`."""
        entries = list(values)
        return (
            self(entries[0])
            if len(entries) == 1 and not always
            else marked(bracketed(str(self.list(entries, enclosed=True))))
        )

    def set(self, values: Iterable[Any]) -> Markup:
        members = self.list(values, enclosed=True)
        if r"\frac" in members and len(members) < 120:
            return marked(rf"\left\{{{members}\right\}}")
        return marked(rf"\{{{members}\}}" if members else r"\emptyset")

    def matrix(self, rows: Iterable[Sequence[Any]]) -> Markup:
        command = "bmat" if self.notation["brackets"] == "square" else "mat"
        body = r" \\ ".join([self._cells_of([*row]) for row in rows])
        return marked(rf"\{command}{{{body}}}")

    def row(self, values: Iterable[Any]) -> Markup:
        return self.matrix([list(values)])

    def column(self, values: Iterable[Any]) -> Markup:
        return self.matrix([value] for value in values)

    def t(self, name: str) -> Markup:
        """The transpose of `name`."""
        if self.notation["transpose"] == "left":
            mark = self.notation["left_transpose"]
            return marked(
                rf"{{}}^{mark}\!{name}" if name.startswith("A") else f"{{}}^{mark}{' ' * (mark != 't')}{name}"
            )
        mark = self.notation["right_transpose"]
        return marked(f"({name})^{mark}" if " " in name else f"{name}^{mark}{' ' * (mark != 'T')}")

    def point(self, index: int | str) -> Markup:
        """The name of the iterate: a `k` in the notation stands for its number."""
        pattern = self.notation["point"]
        head, k, tail = pattern.rpartition("k")
        if k and not head[-1:].isalpha() and not tail[:1].isalpha():
            return marked(f"{head}{{{index}}}{tail}")
        return marked(f"{{{pattern}}}_{{{index}}}" if "_" in pattern else f"{pattern}_{{{index}}}")
