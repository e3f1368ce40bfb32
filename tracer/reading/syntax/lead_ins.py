"""The sentences of a calculus exercise: "Let f be defined by ...", "Find the extrema of f".

Only words that are known to say nothing of the problem are dropped. Any other sentence is left for the reader to refuse.
"""

import re

from tracer.problem.goal import Goal
from tracer.reading.syntax import words
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.sentences import CRITICAL, unsafe

_I = re.IGNORECASE
_THE = r"(?:(?:all|any|of|the|its|their|tous|toutes|les?|la|ses|son|sa|leurs?|des?|du) +|l['’] *){0,4}"
_VERB = (
    r"(?:find|determine|locate|identify|compute|calculate|classify|study|examine|give|list|what +(?:are|is)"
    r"|(?:trouv|d[ée]termin|(?:re)?cherch|calcul|[ée]tudi|class|classifi|donn|pr[ée]cis|identifi)e[rz]"
    r"|quel(?:le)?s? +(?:sont|est))"
)
_TOOL = (
    r"(?:(?:by +)?using|use|by|with|en +utilisant|utilise[rz]|par|avec|[àa] +l['’]aide) +"
    rf"{_THE}(?:(?:method|méthode) +{_THE})?(?:lagrange(?:['’]s)?(?: +(?:multipliers?|method))*"
    r"|(?:multiplicateurs? +de +)?lagrange|kkt +conditions|conditions +(?:de +)?kkt)"
)
_OPENING = (
    r"(?:^|(?<=[.,;:?]))[ ]*(?:\(?[a-d1-9][.)] +)?"
    rf"(?:{_TOOL}(?: +(?:to|pour)|,)? +)?(?:{_VERB}(?: +(?:and|et|puis) +{_VERB})? +)?"
    rf"(?:{_THE}nature +)?{_THE}"
)
_SCOPE = r"(?:(?:locale?s?|locaux|relative|relatifs?|globale?s?|globaux|absolute|absolus?|constrained|liés|libres|possible|éventuels)\b(?: +(?:and|or|et|ou)\b)? *){0,3}"
_END = r"(?:m(?:in|ax)im(?:ums?|a|ales?|i[sz]e[rz]?)|min|max|(?:larg|small|great|high|low)est|least|plus +(?:grande|petite))\b(?: +(?:values?|valeurs?|points?)\b)?"
_AND = r" *(?:,? *\b(?:and|et|or|ou)\b|[,/]) *"
_SADDLES = r"(?:saddle +point(?:s|\(s\))?|saddles|points?[- ](?:selles?|cols?))"
_EXTREMA = (
    r"(?:extrem(?:a|ums?)|extrém(?:a|ums?)|extreme +values?|valeurs +extr[êeé]m\w+|optima|optimi[sz]e[rz]?)\b"
    rf"|(?:valeurs? +)?(?P<one>{_END}) *{_SCOPE}{_AND}{_THE}{_SCOPE}(?P<other>{_END})"
)
_NATURE = (
    rf"(?:{_VERB} +)?{_THE}nature(?: +of +each(?: +one| +of +them)?| +de +chacun(?: +d['’]eux)?)?"
    r"|classify +(?:them|each(?: +one| +of +them)?)|les +class(?:ifi)?er|classe[rz][- ]les"
)
_OF = r" *(?:(?:of|for|de|pour)\b *)?:? *(?:(?:the|this|la|cette) +(?:following +)?(?:\w+ +(?=function))?f[uo]nction(?: +suivante|(?: +d['’]utilité))?\b *:? *)?"
_REQUEST = re.compile(
    rf"{_OPENING}(?P<what>{_SCOPE}(?:(?P<critical>{CRITICAL})|{_EXTREMA}) *{_SCOPE}"
    rf"(?:{_AND}{_THE}(?:{_SADDLES}|{_SCOPE}(?P<also>extrema) *{_SCOPE}))?)(?: *,? *(?:and|et) +(?:{_NATURE}))?{_OF}"
    r"(?![-+*/^]? *[<>=≤≥]|[*/^])",
    _I | re.MULTILINE,
)
_ONE_END = re.compile(
    rf"{_OPENING}(?:(?:global|absolute|valeur) +)?(?P<sense>min|max)(?:im(?:um|ale|i[sz]e[rz]?))?\b"
    rf"(?: +(?:value|global|absolu)\b)?{_OF}",
    _I | re.MULTILINE,
)
_CLASSIFY = re.compile(
    rf"(?:,? *\b(?:and|et|puis|then)|(?<=\.)|^) +(?:{_NATURE})(?= *(?:[.?]|$))|^(?:{_NATURE})(?= *(?:[.?]|$))"
    rf"|,? *\b{_TOOL}(?= *(?:\.|$))",
    _I | re.MULTILINE,
)
_SPAN = r"[\[\](][^\[\]\n,;]{1,20}[,;][^\[\]\n]{1,20}?[\[\])]"
_SET = (
    rf"(?:(?-i:R)(?![A-Za-z])[\w^()+*{{}}₊]{{0,12}}|{_SPAN}(?: *[×*] *{_SPAN}){{0,3}}(?:\^\(?[0-9]\)?|[²³])?)"
)
_DEFINITION = re.compile(
    r"(?P<let>\b(?:let|consider|given|suppose(?: +that)?|soit|on +(?:considère|pose|définit|donne)|considérons)\s+)?"
    r"(?:\b(?:the|a|la|une) +(?:(?:utility|production|cost|profit) +)?f[uo]nction[ :]\s*|l['’]application +)?"
    rf"(?:\b(?-i:[A-Za-z])(?: *: *(?P<source>{_SET}) *(?:→|->) *R\b)?[ ,]+)?"
    r"(?:(?:be +)?(?:(?:the|a|la|une) +f[uo]nction +)?(?:be +)?(?:defined|given|définie|donnée)\s+"
    rf"(?:(?:on|sur) +(?P<domain>{_SET})\s+)?(?:by|par)[ :]*\s*)?"
    r"(?<![\w\\])(?P<call>(?P<name>[^\W\d_]) ?\((?P<of>[a-z][\w, {}]{0,40})\)) *:?=(?![<>=])",
    _I,
)
_MAPS_TO = re.compile(
    r"(?<![\w\\])(?P<name>[A-Za-z]) *: *(?:\((?P<of>[a-z][\w, {}]{0,40})\)|(?P<one>[a-z])) *[→↦]"
)
_NAMED = re.compile(
    r"(?:(?P<name>[^\W\d_])(?: ?\((?P<of>[a-z][\w, {}]{0,40})\))?(?![\w(]))? *"
    rf"(?=[.,;\n]|$|(?i:{words.SUBJECT_TO}|(?:{words.LINKS}|on|for|pour)\b))"
)
_ON = re.compile(
    r"\b(?:on|over|in|sur|dans) +(?:the +(?:closed +)?(?:interval|segment|square|rectangle) +"
    rf"|l['’]intervalle +|le +(?:segment|carré|rectangle|pavé) +)?(?P<set>{_SET})(?= *(?:[.,;\n]|$))(?!\s*(?:by|par)\b)"
)
_OBJECTIVE = re.compile(rf"(?<![\w\\]){words.SENSE}(?![^\W\d_])[^\n.]*[-+=^0-9]", _I)
_RESTRICTS = re.compile(rf"\b(?:{words.RESTRICTING}|defined|définie)\b", _I)
_GLOBAL = re.compile(r"\b(?:globa|absolu)", _I)


def without_lead_ins(plain: Piece) -> Piece:
    """With the request as its keyword, followed by the function itself."""
    written = plain.sub(" {3,}", "  ").sub(_MAPS_TO, lambda m: f"{m['name']}({m['of'] or m['one']}) =")
    request = _request(written.text)
    goal = _goal(request, written.text) if request else None
    definitions = list(_DEFINITION.finditer(written.text))
    if request is None and definitions:
        request = _ONE_END.search(written.text)
    if request is None:
        return plain
    keyword = written.written(f"\n{goal or request['sense']} ", request.end() - len(request[0].lstrip()))
    before, after = written[: request.start()], written[request.end() :].sub(r" *\?", ".")
    after = after.sub(_CLASSIFY, "") if goal else after
    if definitions:
        after = after.sub(_ON, lambda m: f"\n{_within(definitions[0]['of'], m['set'])}\n")
    if definitions and definitions[0].end() <= request.start():
        return _defined_first(before, keyword, after) or plain
    after = after.strip(" \n")
    own = _DEFINITION.match(after.text)
    if not (goal or (own and (own.start("call") or _ON.search(written.text)))):
        return plain
    if own:
        after = after.joined(after[own.start("call") :], "\n", _domain(own))
    return plain.joined(before, keyword, after)


def _request(text: str) -> re.Match[str] | None:
    """Not a title, nor a question beside a problem that has its own `min` or `max`."""
    for found in filter(_has_both_ends, _REQUEST.finditer(text)):
        rest = text[found.end() :].lstrip(" \n.")
        if not _REQUEST.match(rest):
            is_beside = _OBJECTIVE.search(text[: found.start()]) or _OBJECTIVE.match(rest)
            return None if is_beside else found
    return None


def _has_both_ends(request: re.Match[str]) -> bool:
    """ "min, max" may open a list of names, and "the least or smallest" is one end."""
    if not request["one"]:
        return True
    lows = [bool(re.search("min|small|low|least|petite", request[end], _I)) for end in ("one", "other")]
    return lows[0] != lows[1]


def _goal(request: re.Match[str], text: str) -> Goal:
    is_local = re.search("loca|relati", request["what"], _I)
    if _GLOBAL.search(text) or not (is_local or (request["critical"] and not request["also"])):
        return Goal.EXTREMA
    return Goal.LOCAL_EXTREMA if is_local else Goal.CRITICAL_POINTS


def _defined_first(before: Piece, keyword: Piece, after: Piece) -> Piece | None:
    """None unless the request is about a function that was defined, and about nothing more."""
    definitions = list(_DEFINITION.finditer(before.text))
    named = _NAMED.match(after.text)
    if not named or not definitions or _OBJECTIVE.search(before.text):
        return None
    of = (named["of"] or "").replace(" ", "")
    meant = [
        each
        for each in definitions
        if named["name"] in (None, each["name"]) and of in ("", each["of"].replace(" ", ""))
    ]
    if len(meant) != 1:
        return None
    title = before[: definitions[0].start()]
    _check_title(title)
    parts: list[Piece | str] = []
    for each, end in zip(definitions, [*(each.start() for each in definitions[1:]), None], strict=True):
        parts += ["\n", before[each.start("call") : end].strip(" .,\n")]
    rest = after[named.end() :].strip(" .,")
    for each in definitions:
        # In `g = 0`, g is the function.
        rest = rest.sub(rf"(?<![\w}}]){each['name']}(?= *[<>=≤≥])", each["call"])
    own = 2 * definitions.index(meant[0])
    objective, others = parts[own + 1], [*parts[:own], *parts[own + 2 :]]
    domains = (f"\n{each}" for each in dict.fromkeys(map(_domain, definitions)))
    return before.joined(title, keyword, objective, *others, "\n", rest, *domains)


def _check_title(title: Piece) -> None:
    """Words that run on into the definition, or that may restrict it, are no title."""
    runs_on = re.search(r"[^\W\d][ ,]*$", title.text.rpartition("\n")[2])
    if runs_on or _RESTRICTS.search(title.text):
        raise unsafe(title.strip(" \n"))


def _domain(definition: re.Match[str]) -> str:
    return _within(definition["of"], definition["domain"] or definition["source"] or "R")


def _within(variables: str, domain: str) -> str:
    """As a constraint, unless it is the whole space."""
    return "" if re.fullmatch(r"R(?:\^?\(?[0-9n]\)?|[²³ⁿ])?", domain) else f"{variables} ∈ {domain}"
