"""The words with which courses state a problem, as parts of regular expressions that ignore case."""

SENSE = (
    r"(?P<sense>m[ií]n|m[aá]x|massimizz|inf|sup)"
    r"(?:(?<=[nx])(?:imi[sz](?:e[rz]?|ar|a|ing|ation)?|imiere|imum|imal|i|imo)|(?<=z)a(?:re)?)?"
)
# "the budget constraint 2x + y = 9". A word such as "sign" would itself be a constraint.
_KIND = r"(?![\w-]*(?:positi|n[eé]gati|sign|int[eé]g|enti[eè]r|whole|bina|usual|habitu|and\b))[^\W\d_]{3,}"
_THEN = r"(?=[ :\n]*(?!(?:and|et)\b)[^ :\n.,;])"
# "On the unit circle" needs its equation.
_FORMULA = r"(?![ ,.;\n]*(?:with|and|avec|et|where|où|for|pour)\b)(?=[^<>=≤≥∈]{0,200}[<>=≤≥∈])"
_NAMED = rf"(?:the|an?|his|her|its|their) +(?:{_KIND} +){{0,2}}(?:constraints?|conditions?|restrictions?)(?: +(?:that|given +by))?\b{_THEN}"
SUBJECT_TO = (
    rf"(?:subject(?:ed)? +to|under|with|given) +{_NAMED}"
    r"|(?:sous|avec) +(?:la|les|sa) +contraintes? +"
    rf"(?:budgétaires?|linéaires?|d(?:e +|['’]){_KIND})(?: +suivantes?)?\b{_THEN}|"
    r"s\. ?l\. ?c\b\.?|u\. ?d\. ?n\b\.?|s\. ?[tcàa]\b\.?|s/[tcà]\b|t\. ?q\b\.?|tq\b|s\. ?to\b"
    r"|(?:subject(?:ed)?|subj\.?|sub\.|sbj\.?) *to(?: +(?:the +)?(?:following +)?(?:constraints?|conditions?|restrictions?))?\b"
    r"|(?:such|so) +that\b|so ?dass\b|under(?: +(?:the +)?(?:following +)?(?:constraints?|conditions?))?\b"
    r"|(?:sous|avec)[- ]+(?:les? +|la +)?(?:contraintes?|conditions?)(?: +suivantes?)?\b"
    r"|(?:sujet|soumis)e?s? +(?:à|a|aux)(?: +(?:la +)?contraintes?)?\b|tel(?:le)?s? +que\b"
    r"|(?:sujet[oa]|sujeit[oa]|soggett[oa]) +a\b|unter(?: +den?r?)? +nebenbedingung(?:en)?\b"
    r"|(?:on|over|in) +the +(?:closed +)?(?:unit +)?(?:circle|ellipse|ellipsoid|sphere|ball|dis[ck]|line|curve|surface"
    rf"|triangle|square|rectangle)(?: +(?:defined|given) +by)?\b{_FORMULA}"
    r"|(?:on|over|in) +the +(?:plane|region|set|domain)(?: +(?:defined|given) +by)?\b|sur +(?:le +(?:plan|domaine)|l['’]ensemble)(?: +d['’]équation| +défini +par)?\b"
    r"|sur +(?:le +|la +|l['’])(?:cercle|ellipse|ellipsoïde|sphère|boule|disque|droite|courbe|triangle|carré)"
    rf"(?: +(?:unité|fermée?))*(?: +d['’]équation| +définie? +par)?\b{_FORMULA}"
)
LINKS = r"and|et|with|avec|where|où|over|sur|given|sous"
FREE = (
    r"free(?: in sign)?|un(?:restricted|constrained)(?: in sign)?|u\.?r\.?s\.?|s\.?r\.?s\.?|libres?|livres?|frei"
    r"|(?:de signe )?(?:quelconques?|libres?)|qcq|qq|r[ée]el(?:le)?s?|real|arbitrary|sans (?:restriction|contrainte)s?(?: de signe)?"
    r"|non (?:restreinte?|contrainte?)s?(?: en signe)?|(?:of )?any sign|irrestri[ct]+[ao]s?"
)
NON_NEGATIVE = (
    r"non[- ]?negatives?|positi(?:fs?|ves?) ou nul(?:le)?s?|positifs?|positives|non[- ]négati(?:fs?|ves?)"
)
ALL_VARIABLES = r"all(?: (?:of )?the)?(?: decision)?(?: variables| vars)?|(?:toutes )?les variables|variables"
WHOLE = r"integers?|integral|int|binary|binaries|bin|boolean|enti[eè]re?s?|binaires?|enter[oa]s?|inteir[oa]s?|ganzzahlig"
FOR_ALL = r"∀|for(?: +(?:all|each|every|any))?\b|pour(?: +(?:tout|tous|chaque))?\b|para(?: +todo)?\b"
INSTRUCTIONS = (
    r"solve|find|use|using|show|verify|check|make|draw|sketch|give|write|compute|determine|state|explain|put|convert|apply"
    r"|by|via|what|how|r[ée]sou(?:dre|s)|résolvez|trouve[rz]|utilise[rz]|en utilisant|par|à l['’]aide|montre[rz]|vérifie[rz]"
    r"|trace[rz]|dessine[rz]|donne[rz]|[ée]cri(?:re|vez)|calcule[rz]|d[ée]termine[rz]|mett(?:re|ez)|applique[rz]"
)

# A remark that holds one of these may restrict the variables, and so is never left out.
RESTRICTING = (
    rf"{WHOLE}|\w*(?:positi|n[eé]gati)\w*|whole|natural|naturels?|zero|zéro|nul(?:le)?s?|least|most|exceeds?|moins|plus"
    r"|equals?|égale?s?|greater|less|between|either|or|ou|if|si|unless|not|even|odd|multiples?|distinct|must|doi(?:t|vent)"
    r"|thousands?|millions?|mille|milliers|hundreds?|dozens?|percent"
)
