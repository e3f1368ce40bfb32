"""Products of powers whose exponents hold named constants, which expanding would only scatter."""

import sympy as sp


def has_named_power(value: sp.Expr) -> bool:
    """Or a root, higher than a square root, of a sum of roots of constants."""
    return any(power.exp.free_symbols or _is_nested(power) for power in value.atoms(sp.Pow))


def _is_nested(power: sp.Pow) -> bool:
    inner = (each for each in power.base.atoms(sp.Pow) if each.free_symbols)
    return not (2 * power.exp).is_Integer and any(not each.exp.is_Integer for each in inner)


def _exponents(value: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Of each irreducible factor. A power is split only over factors that are all positive."""
    found: dict[sp.Expr, sp.Expr] = {}

    def add(part: sp.Expr, power: sp.Expr) -> None:
        part = sp.factor(part) if part.is_Add and not has_named_power(part) else part
        if part.is_Rational and part > 0:
            for prime, count in sp.factorrat(part, limit=10**4).items():
                found[sp.S(prime)] = found.get(sp.S(prime), 0) + count * power
        elif part.is_Rational and part < -1 and power.is_Integer:
            add(sp.S.NegativeOne, power)
            add(-part, power)
        elif part.is_Mul and (power.is_Integer or all(each.is_positive for each in part.args)):
            for each in part.args:
                add(each, power)
        elif part.is_Pow and (power.is_Integer or part.base.is_positive):
            add(part.base, part.exp * power)
        else:
            found[part] = found.get(part, 0) + power

    add(value, sp.S.One)
    return {base: sp.factor(power) for base, power in found.items()}


def gathered(product: sp.Expr) -> sp.Expr:
    """With the factors that have the same exponent, or its opposite, under one power."""
    bases: dict[sp.Expr, sp.Expr] = {}
    for base, power in _exponents(product).items():
        side = -1 if base.is_positive and power.could_extract_minus_sign() else 1
        key = side * power
        bases[key] = bases.get(key, sp.S.One) * base**side
    return sp.Mul(*(base**power for power, base in bases.items()))


def collected(value: sp.Expr) -> sp.Expr:
    """A sum whose terms differ by plain factors becomes one product."""
    if value.is_Pow and has_named_power(value.base) and (base := collected(value.base)).is_Mul:
        return gathered(base**value.exp) if value.base.is_Add else value
    if value.is_Mul:
        inner = (each for each in value.args if each.is_Add)
        return value.xreplace({s: collected(s) if has_named_power(s) else sp.factor(s) for s in inner})
    if not value.is_Add:
        return value
    top = sp.expand_mul(sp.numer(sp.together(sp.Add(*map(gathered, value.args)))))
    if top == 0 or sp.Add(*map(gathered, sp.Add.make_args(top))) == 0:
        return sp.S.Zero
    sums: dict[sp.Expr, sp.Expr] = {}
    for term in value.args:
        ratios = ((first, gathered(term / first)) for first in sums)
        first, ratio = next((pair for pair in ratios if not has_named_power(pair[1])), (term, sp.S.One))
        sums[first] = sums.get(first, sp.S.Zero) + ratio
    return sp.Add(
        *(first if total == 1 else gathered(sp.factor(total) * first) for first, total in sums.items())
    )
