"""Numbers with a root of a sum of roots, whose minimal polynomial is out of reach."""

from math import lcm

import sympy as sp

from tracer.exact.irrationals.balls import enclose


def cancels(value: sp.Expr) -> bool:
    """True proves it zero: as a polynomial in the root w of the sum S, it is a multiple of wⁿ − S."""
    powers = [each for each in value.atoms(sp.Pow) if each.base.is_Add and each.exp.is_Rational]
    sums = {each.base for each in powers if each.exp.q > 1}
    if len(sums) != 1 or not enclose(total := sums.pop()) > 0 or not enclose(value).is_finite():
        return False
    own = [each for each in powers if each.base == total]
    n, w = lcm(*(each.exp.q for each in own)), sp.Dummy(positive=True)
    top = sp.expand(sp.numer(sp.together(value.xreplace({each: w ** (n * each.exp) for each in own}))))
    parts = (term.as_coeff_exponent(w) for term in sp.Add.make_args(top))
    return bool(sp.expand(sp.Add(*(c * total ** (k // n) * w ** (k % n) for c, k in parts))) == 0)
