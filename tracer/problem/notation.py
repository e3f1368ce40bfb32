"""One table from each role on a sheet to its symbol: the course's choice, unless the problem has that name."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import chain, count
from types import MappingProxyType

from tracer.files import bundled
from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem
from tracer.problem.names import members_of

# By section, each role's symbols in order of preference, with spaces between. A role is in one section only.
# No two roles of a section share a symbol, nor do they with "shared" or the sections that BESIDE names.
ROLES: dict[str, dict[str, str]] = {
    "shared": {
        "objective": r"f F J \Phi",
        "vector": r"x \mathbf{x}",
        "point": r"x^{(k)} \mathbf{x}^{(k)}",
        "opposite": r"F \Phi \Psi",
        "problem": r"P \mathcal{P}",
        "level": r"R \gamma \kappa",
        "index": r"i \iota",
        "second_index": r"j \jmath",
    },
    # Linear programs
    "linear": {
        "inner_objective": r"z \zeta Z",
        "auxiliary": r"w W \omega",
        "dual_problem": r"D \mathcal{D}",
        "dual_objective": r"g G \psi",
        "rhs": r"b \beta",
        "cost": r"c \gamma",
        "row": r"L R \ell",
        "big_m": r"M K \Omega",
        "change": r"\delta \Delta \theta",
    },
    "transportation": {
        "source": r"S O",
        "destination": r"D T",
        "row_potential": r"u \alpha",
        "column_potential": r"v \beta",
        "cell_reduced_cost": r"\Delta \delta",
        "shifted_amount": r"\theta q",
    },
    "revised simplex": {
        "simplex_multipliers": r"\pi p \lambda",
        "updated_column": r"d u \mathbf{d}",
        "eta_matrix": r"E H \mathbf{E}",
    },
    # Analytic exercises
    "conditions": {
        "inequality": r"g \gamma G",
        "equality": r"h \eta e",
        "inequality_multiplier": r"\lambda \nu \kappa",
        "equality_multiplier": r"\mu \nu \kappa",
        "tangents": r"Z \mathcal{Z}",
    },
    "analytic": {
        "lagrangian": r"L \mathcal{L}",
        "candidate": r"P M N",
        "dual_function": r"q D",
        "spare_constraint": r"\theta \chi",
        "penalised": r"F Q W",
        "weight": r"c r \rho",
        "curve_parameter": r"t \tau s",
        "best_value": r"m \bar{m}",
        "reduced_function": r"\varphi \psi",
        "inner_function": r"u v U",
        "exponent": r"p a",
    },
    # Iterative methods
    "line search": {
        "step": r"\tau \sigma \rho",
        "line_function": r"\phi \psi \chi",
        "direction": r"d p \mathbf{d}",
        "counter": r"k \nu \kappa",
        "hessian": r"H \mathbf{H}",
        "test_vector": r"h \xi \mathbf{h}",
    },
    "linear constraints": {
        "constraint_matrix": r"A M \mathbf{A}",
        "right_side": r"b \beta \mathbf{b}",
        "constraint_row": r"L \Lambda \mathbf{L}",
    },
    "reduced gradient": {
        "basic": r"B \mathcal{B}",
        "non_basic": r"N \mathcal{N}",
        "entering_column": r"q \mathbf{q}",
        "pivot": r"\pi \omega",
    },
    "projected gradient": {
        "tight_set": r"I \mathcal{I}",
        "tight_mark": r"s \sigma",
        "projector": r"\Pi \Omega",
    },
    "Zoutendijk": {
        "direction_objective": r"z \zeta",
        "equality_matrix": r"Q E \mathbf{Q}",
        "approach": r"s \sigma",
        "room": r"t r \rho",
    },
    "Frank-Wolfe": {
        "linearised": r"\ell \psi",
        "best_vertex": r"v s \mathbf{v}",
    },
    "descent": {
        "gradient": r"g \mathbf{g}",
        "identity": r"I \mathbf{I}",
        "constant_hessian": r"A Q \mathbf{A}",
        "momentum": r"\beta \theta",
        "damping": r"\mu \eta",
        "wolfe_constant": r"m c \sigma",
    },
    "rates": {
        "least_eigenvalue": r"l \ell",
        "greatest_eigenvalue": r"L \Lambda",
        "hessian_eigenvalue": r"\lambda \sigma",
        "convergence_rate": r"r q",
        "error": r"e \mathbf{e}",
        "relaxation": r"\rho \omega",
    },
    "quasi-Newton": {
        "inverse_hessian": r"K S \mathbf{K}",
        "move": r"u s \mathbf{u}",
        "gradient_change": r"v y \mathbf{v}",
        "secant_error": r"w r \mathbf{w}",
    },
    "projection": {
        "trial_point": r"y q \mathbf{y}",
        "projection": r"p \mathbf{p}",
        "normal": r"a \mathbf{a}",
        "normal_weight": r"w \omega",
        "ball_centre": r"c \mathbf{c}",
        "ball_radius": r"R r \rho",
        "normals": r"C N \mathbf{C}",
        "tangent_projector": r"Q \Pi",
        "surface_normal": r"n \mathbf{n}",
        "return_step": r"s \sigma",
    },
    "direct search": {
        "simplex_vertex": r"V S \mathbf{V}",
        "centroid": r"C G \mathbf{C}",
        "reflected": r"R T \mathbf{R}",
        "expanded": r"E D \mathbf{E}",
        "contracted": r"M N \mathbf{M}",
        "mesh": r"\delta \Delta",
        "pattern": r"v w \mathbf{v}",
    },
    "games": {
        "row_strategy": r"A R",
        "column_strategy": r"B C",
        "row_mixture": r"p x",
        "column_mixture": r"q r",
        "game_value": r"v V",
        "shifted_value": r"w W",
    },
    "golden section": {
        "lower_end": r"a \ell",
        "upper_end": r"b u",
        "section_ratio": r"r \tau \rho",
    },
    "branch and bound": {
        "node": r"P S N",
    },
    "transposes": {
        "left_transpose": r"t \top",
        "right_transpose": r"T \top",
    },
    "counterexample": {
        "chord_start": r"A M U",
        "chord_end": r"B N V",
        "convex_set": r"C S K",
        "midpoint": r"M I",
    },
}
# The earlier sections that are printed on the same sheet as a section.
BESIDE: dict[str, tuple[str, ...]] = {
    "revised simplex": ("linear",),
    "analytic": ("conditions",),
    **dict.fromkeys(("linear constraints", "descent", "direct search"), ("line search",)),
    **dict.fromkeys(
        ("reduced gradient", "projected gradient", "Zoutendijk", "Frank-Wolfe", "projection"),
        ("conditions", "line search", "linear constraints"),
    ),
    **dict.fromkeys(("rates", "quasi-Newton"), ("line search", "descent")),
}
# A role may keep the letter of one that is never on its sheet, or never looks the same: P₁ beside (P).
_MAY_SHARE = {"penalised": "opposite", "candidate": "problem", "node": "problem"}

# The letter of the unknowns in a linear program for a direction.
DIRECTION_LETTERS = ("d", "p")
# x may name the vector of x1 and x2.
_OF_THE_VARIABLES = ("vector", "point")
_OF_ITERATES = (
    "point",
    *chain.from_iterable(ROLES[each] for each in ("line search", "descent", "projection")),
)
_STEP_BOUNDS = {"alpha1": r"_{\max}", "alpha2": "^*"}
_SPARE = [r"\xi", r"\zeta", r"\eta", r"\omega", r"\kappa", r"\nu", r"\chi", r"\psi"]
_LETTER = re.compile(r"(?:\\(?:bar|hat|tilde)\b\s*\{?)?(\\math[a-z]+\{[^}]*\}|\\[A-Za-z]+|[A-Za-z]+)\}?(.*)")


def roles() -> tuple[str, ...]:
    """The symbols that [notation] can set."""
    return (*chain.from_iterable(ROLES.values()), *_STEP_BOUNDS)


@cache
def looks() -> dict[str, dict[str, str]]:
    return tomllib.loads((bundled("templates") / "looks.toml").read_text(encoding="utf-8"))


def symbols_of(exercise: Exercise, look: str) -> Mapping[str, str]:
    """Each role's LaTeX, with the look's other conventions. `look` is the method's, which [notation] may change."""
    problem = exercise.problem
    own, typed = tuple(exercise.style.notation.items()), problem.name if problem else ""
    is_linear = not problem or not own or (problem.costs is not None and not problem.nonlinear_constraints)
    return _symbols(own, look, own_names(problem), typed, bool(problem and problem.constraints), is_linear)


def overruled(exercise: Exercise, look: str, *, has_iterates: bool) -> Iterator[tuple[str, str]]:
    """The roles that cannot have the symbol which [notation] chose, each with the one that it gets."""
    own = exercise.style.notation
    if own:
        symbols, names = symbols_of(exercise, look), own_names(exercise.problem)
        for role in (role for role in roles() if role in own and symbols[role] != own[role]):
            if (has_iterates or role not in _OF_ITERATES) and (
                role != "objective" or _is_named(own[role], names, True)
            ):
                yield role, symbols[role]


@lru_cache(maxsize=64)
def _symbols(
    chosen: tuple[tuple[str, str], ...],
    look: str,
    names: frozenset[str],
    typed: str,
    has_constraints: bool,
    is_linear: bool,
) -> Mapping[str, str]:
    """The copies of an exam all ask for the same table."""
    own = dict(chosen)
    styled = looks()[own.get("look") or look]
    if "step" not in styled and not is_linear:
        # The look of a tableau names the objective of linear programs alone.
        styled = {key: value for key, value in styled.items() if key not in ("objective", "level")}
    usual = {"first_iteration": "1", **looks()[look], **styled}
    wished = usual | own
    if look == "descent" and "hessian" not in own:
        # BFGS often calls its own matrix H.
        wished["hessian"] = own.get("constant_hessian", "A" if own.get("inverse_hessian") == "H" else "H")
    if has_constraints:
        wished.setdefault("test_vector", r"\xi")  # h may name the equalities.
    table = {"objective": _as_latex(typed)} if typed else {}
    for section, rows in ROLES.items():
        neighbours = [role for each in ("shared", *BESIDE.get(section, ()), section) for role in ROLES[each]]
        # A role that must give way comes last, so that it takes no other's usual symbol.
        gives_way = {role: _is_named(wished.get(role) or rows[role].split()[0], names, True) for role in rows}
        for role in sorted(rows, key=lambda role: (role not in own, gives_way[role])):
            if role in table:
                continue
            taken = {
                table.get(other) or own.get(other)
                for other in neighbours
                if other not in (role, _MAY_SHARE.get(role))
            }
            if role in own:
                taken = {table.get(other) for other in neighbours if other in own}
            symbols = _candidates(role, wished.get(role), rows[role], names)
            table[role] = next(each for each in symbols if each not in taken)
    if "constant_hessian" not in own:
        table["constant_hessian"] = table["hessian"]
    for role, mark in _STEP_BOUNDS.items():
        table[role] = _step_bound(role, mark, table["step"], usual, own) or wished[role]
    return MappingProxyType(wished | table)


def _step_bound(
    role: str, mark: str, step: str, usual: Mapping[str, str], own: Mapping[str, str]
) -> str | None:
    """A bound on the step follows the symbol of the step, where that is not the usual one."""
    if role in own or step == usual["step"] or usual[role] == r"+\infty":
        return None
    grouped = f"{{{step}}}" if re.search("[_^']", step) else step
    return usual[role].replace(usual["step"], grouped, 1) if step == own.get("step") else grouped + mark


def _candidates(role: str, wished: str | None, usual: str, names: frozenset[str]) -> Iterator[str]:
    """The best first, and without end. None is among the problem's `names`."""
    for symbol in chain(filter(None, [wished]), usual.split(), _SPARE):
        if not _is_named(symbol, names, role not in _OF_THE_VARIABLES):
            yield symbol
    yield r"\aleph"
    yield from (rf"\xi^{{[{n}]}}" for n in count(1))


def own_names(problem: Problem | None) -> frozenset[str]:
    """Those of the variables, the constants and the objective."""
    if problem is None:
        return frozenset()
    names = (symbol.name.rstrip("'+-") for symbol in (*problem.variables, *problem.constants))
    return frozenset(filter(None, (*names, problem.name, problem.parameter and problem.parameter.name)))


def _is_named(latex: str, names: Collection[str], with_family: bool) -> bool:
    """Whether a reader could take this symbol for one of `names`, or for the vector of some of them."""
    parts = _LETTER.fullmatch(latex)
    if not parts:
        return False
    letter, rest = parts[1].lstrip("\\").removeprefix("var"), re.sub(r"[\W_]", "", parts[2])
    names = {name.removeprefix("var") or name for name in names}
    if letter in names or letter + rest in {name.replace("_", "") for name in names}:
        return True
    is_indexed = parts[2] == "_k" or (with_family and rest in ("", "k"))
    return is_indexed and bool(members_of(letter, names))


def _as_latex(name: str) -> str:
    stem, index = re.findall(r"(.+?)(?:_(\w+)|(?<=\D)(?=\d+$)|$)", name)[0]
    index = index or name[len(stem) :]
    letters = stem if len(stem) == 1 else rf"\textit{{{stem}}}"
    return f"{letters}_{{{index}}}" if index else letters


def free_letter(letters: Sequence[str], problem: Problem) -> str:
    """For variables that a method adds. They are in its trace, so no notation has a say."""
    names = own_names(problem)
    longer = (letters[0] * n for n in count(2))
    return next(each for each in chain(letters, longer) if not _is_named(each, names, True))
