"""What is said of variables in words or with sets: `x free`, `x ∈ [0, 4]`, `x_i >= 0 for i = 1, 2`."""

import re

from tracer.errors import InputError, Place

_MOST_MEMBERS = 300

_WHOLE = re.compile(
    r"\b(?:integers?|integral|int|binary|binaries|bin|boolean|enti[eè]re?s?|binaires?)\b(?! *[-+*/^<>=≤≥,])"
    r"|∈ *[NZ]\b|∈ *[({] *0 *[,;] *1 *[)}]",
    re.IGNORECASE,
)
_NAMES = r"(?:(?<=^)|(?<=,)) *[( ]*([^\W\d][\w ,…]{0,200}?)[ )]*"
_FREE = re.compile(
    _NAMES
    + r"(?: (?:(?:is|are|est|sont) )?(?:free|unrestricted(?: in sign)?|urs|libres?|(?:de signe )?quelconques?|r[ée]els?|real)"
    r"|∈ *R *(?:\^? *\(?[0-9nd²³]\)?)?) *(?=,|$)",
    re.IGNORECASE,
)
_NON_NEGATIVE = re.compile(
    r"∈ *R *(?:\^ *\(?[0-9n]\)?)? *[_^]? *\(?[+₊⁺]\)?(?: *\^ *\(?[0-9n]\)?)? *(?=,|$)|(?:are |is )?non-?negative *$"
)
_INTERVAL = re.compile(_NAMES + r"∈ *\[([^\[\],;]{1,80}), ([^\[\],;]{1,80})\]")
_QUANTIFIER = re.compile(
    r"[ ,(]{1,40}(?:(?:∀|for (?:all |each |every )?|pour (?:tout )?) *([ijk])\b *(?:[=∈]|in\b)?|([ijk]) *[=∈])"
    r" *[({]? *((?:[0-9]{1,3}(?![0-9])|[nm]\b|\.\.++|…|to|à|[ ,]){0,60}+)[)} ]*$"
)
_ELLIPSIS = re.compile(
    r"([^\W\d_]{1,20})_?([0-9]{1,3}|[₀-₉]{1,3}) *,? *(?:…|\.\.\.) *,? *\1_?([0-9]{1,3}|[₀-₉]{1,3})(?![0-9₀-₉])"
)
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def with_plain_domains(text: str, place: Place) -> str:
    """The same constraints, as inequalities on named variables."""
    if len(text) > 2000:
        return text
    if _WHOLE.search(text):
        mend = "Remove this to solve the relaxation in real numbers; a binary variable becomes 0 <= x <= 1."
        raise InputError("integer variables are not supported", mend, place)
    if re.search("≠|!=|<>", text):
        raise InputError(
            "`≠` cannot be a constraint", "Solve the problem once with <= and once with >=.", place
        )
    text = _ELLIPSIS.sub(lambda m: _members(m[1], _span(m[2], m[3])), _quantified(text))
    text = _NON_NEGATIVE.sub(">= 0", re.sub(r"(\[ *[-−]?[0-9]+),([-−]?[0-9]+ *\])", r"\1, \2", text))
    text = _INTERVAL.sub(lambda m: f" {m[2]} <= {m[1]} <= {m[3]}", text)
    return re.sub(r"^ *,|, *(?=,|$)", lambda m: " " * len(m[0]), _FREE.sub(lambda m: " " * len(m[0]), text))


def _span(first: str, last: str) -> range:
    low, high = (int(end.translate(_DIGITS)) for end in (first, last))
    return range(low, min(high, low + _MOST_MEMBERS) + 1)


def _members(stem: str, indices: range | list[int]) -> str:
    return ", ".join(f"{stem}{index}" for index in indices)


def _quantified(text: str) -> str:
    found = _QUANTIFIER.search(text)
    if not found:
        return text
    body, index, listed = text[: found.start()], found[1] or found[2], found[3]
    member = re.compile(rf"([^\W\d_]+?)(?:_?{index}|{'ᵢⱼₖ'['ijk'.index(index)]})(?!\w)")
    if not member.search(body):
        return text
    numbers = re.findall("[0-9]+", listed)
    if not numbers or re.search("[nm]", listed):
        # "For i = 2, ..., n" would need to know n.
        return body if numbers[:1] in ([], ["1"]) else text
    indices = _span(numbers[0], numbers[-1]) if re.search(r"\.\.|…|to|à", listed) else list(map(int, numbers))
    return ", ".join(member.sub(rf"\g<1>{each}", body) for each in indices)
