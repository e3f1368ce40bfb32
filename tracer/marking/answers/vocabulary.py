"""The symbols and phrases by which courses name each quantity."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum

from tracer.marking.answers.labels import Label, label_of
from tracer.marking.answers.spellings import folded, named
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.words import plain_words
from tracer.trace.quantity import Quantity


class Strength(IntEnum):
    """How surely a label names a quantity. With `NONE`, only a right value can place the claim."""

    NONE = 0
    WEAK = 1
    USUAL = 2
    SURE = 3


STEP_LENGTHS = ("alpha", "alpha1", "alpha2")
_STEPS = "alpha t lambda rho gamma tau eta sigma a step"
_UPDATES = "h k s d | b g m c w q hinv binv"
# Folded. The usual symbols come before the bar, and after it those that often mean something else.
_SYMBOLS = {
    "x": "x p xprime | y z w b",
    "x_next": "x p xnew xplus | y z w xprime",
    "gradient": "g nablaf gradf grad nabla fprime df dfdx | c r",
    "hessian": "h nabla2f hess hessf hf d2f | q a j",
    "second_derivative": "fprimeprime | h",
    "d": "d p | s h u v w delta deltax dx",
    "alpha": f"{_STEPS} | s mu h theta",
    "alpha2": f"{_STEPS} | s mu h theta",
    "beta": "beta | gamma c b",
    "K": _UPDATES,
    "K_next": _UPDATES,
    "u": "s delta u deltax | p sigma",
    "v": "y gamma v deltag | q",
    "vertex": "y v s | xbar z xlp",
    "y": "y xnew | z xbar q",
    "projector": "p pi | q",
    "A_s": "as | a m n aq ai",
    "A_B": "ab | b",
    "A_N": "an | n",
    "A_B_inv": "abinv binv",
    "column": "d abar | u y w v alpha",
    "eta_matrix": "e",
    "reduced_gradient": "r rn nablafbar | g nablaf gr",
    "multipliers": "lambda mu u pi | w nu v y p",
    "lambda": "| lambda u",
    "mu": "| mu nu",
    "active": "i | a j w s",
    "basis": "b vb bv | xb",
    "ratios": "| theta",
    "centroid": "xo xbar m | c xc xm g",
    "reflected": "r xr",
    "expanded": "e xe",
    "contracted": "xic xoc | c xc m",
    "weight": "| c r mu rho k t epsilon",
    "delta": "| delta h",
    "dual_function": "q theta | d g phi w h",
    "limit": "l",
}
# The role that has the sheet's own symbol for a quantity.
_ROLES = {
    **dict.fromkeys(("x", "x_next"), "point"),
    **dict.fromkeys(("K", "K_next"), "inverse_hessian"),
    "d": "direction",
    "alpha": "step",
    "u": "move",
    "v": "gradient_change",
    "y": "trial_point",
    "vertex": "best_vertex",
    "column": "updated_column",
    "delta": "mesh",
    "active": "tight_set",
    "basis": "basic",
    "multipliers": "inequality_multiplier",
}
_STEP = r"step(?:[- ]?(?:size|length))?|(?<!ne )(?<!est )pas(?: optimal)?|line search|recherche lineaire"
_PHRASES = {
    "x": r"start\w*(?: point)?|(?:point )?initial(?: point)?|depart|current point",
    "x_next": r"arriv\w+|(?:new|next) (?:point|iterate)|move[sd]? to|land\w*|nouveau point|nouvel itere|point suivant|updat\w+",
    "gradient": r"(?<!reduced )(?<!projected )gradient(?! reduit| projete)|(?<!second )derivative|derivee(?! seconde)",
    "reduced_gradient": r"reduced gradient|gradient reduit",
    "hessian": r"(?<!inverse )hessian|hessienne",
    "second_derivative": r"second derivative|derivee seconde",
    "d": r"direction|newton step|pas de newton",
    "alpha": _STEP,
    "alpha2": _STEP,
    "alpha1": r"(?:max\w*|largest|longest)(?: \w+)? step\w*|pas max\w*|step (?:limit|bound)",
    "vertex": r"vertex|sommet",
    "reduced_costs": r"reduced costs?|couts? (?:reduits?|margina\w+)",
    "column": r"(?:entering|updated) column|colonne entrante|direction",
    "eta_matrix": r"eta matrix|matrice eta",
    "projector": r"projection matrix|projector|projecteur|matrice de projection",
    "multipliers": r"multipliers?|multiplicateurs?",
    "active": r"(?:active|tight|binding)(?: set| constraints?)?|(?:contraintes? )?(?:actives?|saturees?)",
    "dropped": r"(?:drop|releas|remov|relach|retir|liber)\w*(?: the| la)?(?: constraint| contrainte)?",
    "basis": r"(?<!the )(?<!la )(?<!de )(?<!en )(?<!hors )(?<!hors-)bas(?:is|e)|(?<!non)(?<!non-)(?<!non )basic variables|variables de base",
    "entering": r"entering(?: variable| var)?|entrante?|enters?(?= :)|enter|entrer|entre(?= :)|incoming|in(?= :)|(?:key|pivot) col\w*|colonne(?: du)? pivot|bring in|replaced by",
    "leaving": r"(?:leaving|departing|exiting|outgoing)(?: variable| var)?|sortante?|leaves?(?= :)|sortir|sort(?= :)|out(?= :)|(?:key|pivot) row|ligne(?: du)? pivot|replaces|remplace",
    "ratios": r"ratios?(?: test)?|rapports?|quotients?",
    "pivot": r"pivot(?: element| entry| value)?|key element",
    "centroid": r"centroid|midpoint|centre|barycentre|milieu",
    "reflected": r"reflect\w*|reflech\w*|reflexion",
    "expanded": r"expan\w*",
    "contracted": r"contract\w*",
    "explored": r"explor\w*",
    "limit": r"limite?|converges? (?:to|vers)|tends? (?:to|vers)",
    "rate": r"rate|taux|ratio",
    "order": r"order|ordre",
    "gap": r"gap|saut(?: de dualite)?|ecart",
}
_FILLER = r"(?: (?:is|are|est|sont|vaut|be|equals?|gives?|donne|becomes|again|then|now|so|also|still|of|de|du|at|en|a|to|the|le|la|here|there|donc|alors|f|variable|point|\S{1,2}[0-9)]|:))*"
_LEADS = {name: re.compile(rf"\b(?:{phrase}){_FILLER}$") for name, phrase in _PHRASES.items()}
_AFTER = {
    "entering": re.compile(
        r"(?:(?:will|must|should|va|doit|qui|which|that) )?(?:enters?|entre[r]?|rentre|in$|in and|comes in|goes in|(?:la |le )?rempla?ce|replaces|(?:is|est) (?:the |la variable )?ent\w+|becomes basic)\b(?! :)"
    ),
    "leaving": re.compile(
        r"(?:(?:will|must|should|va|doit|qui|which|that) |s'annule.{1,12})?(?:leaves?|exits?|departs?|sort(?:ir)?|quitte|out$|out and|goes out|(?:is|est) (?:the |la variable )?(?:leav|sort|depart)\w+|becomes non)\b(?! :)"
    ),
    "active": re.compile(r"(?:is|are|est|sont) (?:active|tight|binding|satur)"),
}
OPTIMAL = re.compile(
    r"\boptim\w+|\b(?:solution|answer|conclusion|minimum|maximum|minimi[sz]er|maximi[sz]er|best|meilleur)\b"
)
OF_A_VARIABLE = re.compile(r"\b(?:value|valeur|cost|cout) (?:of|de) [a-eg-y]_?[0-9] (?:is|est|vaut)$")
_LONGEST_STEP = re.compile(r"(alpha|t|lambda|rho|gamma|tau|a|s|theta|mu)(max|m|lim|bar)")
_IS_OPTIMAL = re.compile(r"\boptim(?:um|al|ale)\b")
_NEGATED = re.compile(
    r"\b(?:not|non|no|isn't|n'\w+|pas(?! optimal)|yet|encore|current|courante|initial\w*|basic|de base|bfs|sbr|lp|pl|subproblem|direction|phase|unconstrained)\b"
)
_VALUE = re.compile(
    r"\b(?:value|valeur|vaut|cost|cout|profit|benefice|objective|objectif|minimum|maximum|optimum|max|min)"
    + _FILLER
    + "$"
)


class Vocabulary:
    """`inner` are the quantities of inner methods. `symbols` is the table that the exercise's sheet prints from."""

    def __init__(
        self,
        declared: Sequence[Quantity],
        inner: Iterable[Quantity],
        symbols: Mapping[str, str],
        variables: Sequence[str],
    ) -> None:
        self.declared, self.quantities = declared, [*declared, *inner]
        self.names = {quantity.name for quantity in self.quantities}
        self.objectives = {
            "f",
            "z",
            *(label_of(_plain(symbols[role])).stem for role in ("objective", "opposite")),
        }
        self.stems: dict[str, dict[str, Strength]] = {}
        for name in self.names:
            usual, _, weak = _SYMBOLS.get(name, "").partition("|")
            own = symbols.get(_ROLES.get(name, name))
            stems = [*usual.split(), *([label_of(_plain(own)).stem] if own else [])]
            if name in ("x", "x_next") and len(variables) == 1:
                stems.append(folded(variables[0]))
            if name == "gradient":
                stems += [f"{mark}{each}" for each in self.objectives for mark in ("nabla", "grad")]
            for strength, group in ((Strength.WEAK, weak.split()), (Strength.USUAL, stems)):
                for stem in filter(None, group):
                    self.stems.setdefault(stem, {})[name] = strength
        self.point_stems = {"x", "p", "", *map(folded, variables)}

    def exactly(self, claim: Claim) -> list[Quantity]:
        """Those that a line of a form names."""
        is_formula = re.search(r"[+·]|.∇|^[-|‖]", claim.label) and "||" not in claim.label.replace("‖", "||")
        return [] if not claim.label or is_formula else named(claim.label[:200], self.quantities)

    def offers(self, claim: Claim) -> tuple[dict[str, Strength], Label]:
        """What the claim may be, by its symbol and by the words around it."""
        label = label_of(claim.name[:80])
        offers = self._by_name(claim, label)
        if [claim.label] == list(offers) and len(claim.label) > 2:
            return {claim.label: Strength.SURE}, Label(label.stem)
        if "alpha1" in offers or (offers.get("alpha2") and label.index == 2 and label.stem in ("alpha", "a")):
            return {"alpha2": Strength.WEAK, **offers}, Label(label.stem + "n" * ("alpha1" in offers))
        is_named = bool(offers and claim.label) and label.index is None
        self._add(offers, self._by_symbol(claim, label, is_named))
        if label.stem == "p" and claim.name.startswith("P") and "x" in offers:
            offers.pop("d", None)  # P is a point, and p a direction.
        self._add(offers, self._by_words(claim, set(offers)))
        self._add(offers, self._of_the_result(claim, label).items())
        return offers, label

    def _add(self, offers: dict[str, Strength], more: Iterable[tuple[str, Strength]]) -> None:
        for name, strength in more:
            if name in self.names:
                offers[name] = max(strength, offers.get(name, Strength.NONE))

    def _by_name(self, claim: Claim, label: Label) -> dict[str, Strength]:
        """By the spellings that each quantity declares. One of a letter or two may mean something else."""
        found = self.exactly(claim)
        if not found and (label.stem or "|" in claim.name):
            found = named(claim.name, self.quantities)
        typed = folded(claim.label or claim.name)
        return {
            q.name: Strength.USUAL if len(typed) < 3 and typed != folded(q.name) else Strength.SURE
            for q in found
        }

    def _by_symbol(self, claim: Claim, label: Label, is_named: bool) -> Iterator[tuple[str, Strength]]:
        stem = label.stem
        if step := _LONGEST_STEP.fullmatch(stem):
            yield "alpha1", Strength.WEAK if step[2] == "bar" else Strength.SURE
            stem = step[1] if step[2] == "bar" else stem
        for name, strength in self.stems.get(stem, {}).items():
            if not (label.is_next and name in ("x", "K")) and (strength > Strength.WEAK or not is_named):
                yield name, strength
        if claim.name[:1] == "F" and stem == "f" and re.search(r";|\] ?,? ?\[", claim.value):
            yield "hessian", Strength.USUAL  # Some books call the Hessian of f by its capital.

    def _by_words(self, claim: Claim, offered: set[str]) -> Iterator[tuple[str, Strength]]:
        """By those after a bare value, or else by the longest phrase before it."""
        lead, after = plain_words(claim.lead), plain_words(claim.after)
        names = [
            name for name in _AFTER if name in self.names and not claim.names and _AFTER[name].match(after)
        ]
        leads = sorted(
            (found.start(), name)
            for name in self.names & _LEADS.keys()
            if (found := _LEADS[name].search(lead))
        )
        for name in names or [name for start, name in leads if start == leads[0][0]]:
            if name in offered or name in ("entering", "leaving"):
                yield name, Strength.SURE
            else:
                # A symbol of its own, or a formula, may be something else than the words say.
                yield name, Strength.WEAK if claim.names else Strength.USUAL

    def _of_the_result(self, claim: Claim, label: Label) -> dict[str, Strength]:
        lead, sentence = plain_words(claim.lead), plain_words(claim.sentence)
        concludes = (claim.heading.concludes or OPTIMAL.search(sentence)) and not _NEGATED.search(sentence)
        if not claim.names and OF_A_VARIABLE.search(lead):
            return {}
        stem = re.sub("^m(?:in|ax)|m(?:in|ax)$", "", label.stem)
        strength = (
            Strength.SURE
            if label.is_starred or stem != label.stem or (concludes and _IS_OPTIMAL.search(sentence))
            else Strength.USUAL
            if concludes
            else Strength.WEAK
        )
        if stem in self.objectives or (not claim.names and _VALUE.search(lead)) or (label.stem and not stem):
            return {"value": strength, **({} if claim.names else {"optimum": strength})}
        return (
            {"optimum": strength}
            if stem in self.point_stems
            and (label.stem or (not claim.names and (concludes or "," in claim.value or ";" in claim.value)))
            else {}
        )


def _plain(latex: str) -> str:
    return (
        re.sub(r"\\math[a-z]+|\\textit|\\(?:var)?", "", re.sub(r"\\bar\s*\{?\\?(\w+)\}?", r"\1bar", latex))
        .replace("{", "")
        .replace("}", "")
    )
