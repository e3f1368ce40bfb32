"""Reads a table of form responses, a row a student, and tells it from a roster or a grade book."""

import re
from dataclasses import dataclass

from tracer.classroom.spelling import words_of

Rows = list[tuple[int, list[str]]]

_OWNER = r"(?:(?:what is |enter )?your |votre |ton |student s |student )?"
_OF_STUDENT = r"(?: (?:de l |d )?etudiante?(?: e)?)?"
# Matched against a heading in lower case, without accents or punctuation. The first match counts.
_ROLES = {
    "first": rf"{_OWNER}(?:(?:first|given) ?names?|forenames?|prenoms?(?: s)?)",
    "last": rf"{_OWNER}(?:(?:last|family) ?name|surname|nom de (?:famille|naissance))",
    "name": rf"{_OWNER}(?:(?:full )?name|nom(?: complet)?|nom (?:et )?prenom|prenom (?:et )?nom"
    rf"|first and last names?|student|etudiante?|eleve){_OF_STUDENT} ?[0-9]?",
    "email": rf"{_OWNER}(?:adresse (?:de )?)?(?:e ?mail|mail|courriel|messagerie)(?: address)? ?[0-9]?",
    "id": rf"{_OWNER}(?:id(?: number)?|matricule|identifiant|numero d identification|sis user id"
    rf"|orgdefinedid){_OF_STUDENT} ?[0-9]?|(?:your )?student (?:number|no)"
    r"|(?:votre )?(?:numero|no?|code) (?:d )?etudiant",
    "login": r"user ?name|nom d utilisateur|login|sis login id",
    "variant": rf"{_OWNER}(?:numero (?:de la |de |du ))?(?:variante?|copy|copie|sujet)(?: number| no?)?",
    "time": r"timestamp|horodateur|horodatage|(?:start|completion|last modified) time|started(?: on)?"
    r"|heure de (?:debut|fin|la derniere modification)|completed|commence(?: le)?|termine"
    r"|submitted(?: at| on)?",
    "other": r"|date|time taken|duration|temps utilise|duree|state|status|etat|statut|attempt|tentative"
    r"|(?:total )?score|total (?:des )?points|quiz feedback|grade posted time|(?:grade|note)(?: [0-9 ]+)?"
    r"|(?:right answer|bonne reponse|reponse correcte) [0-9]+|group(?:e?s?)|section(?: id| sis id)?"
    r"|class|classe|institution|department|departement|language|langue|year|annee|programme|filiere"
    r"|course|cours|roles?|phone|telephone|no|numero",
}
_ABOUT_QUESTION = re.compile(
    r"(?i)(?:points|feedback|commentaires?) [-–] .*|.*\[(?:score|feedback)\]", re.DOTALL
)
_UNNAMED = re.compile(rf"{_OWNER}(?:responses?|reponses?|answers?|work|working)(?: [0-9]+)?")
_GRADE_BOOK = re.compile(
    r"out of|maximum grade|note maximale|end of line indicator|last downloaded from this course"
    r"|dernier telechargement depuis ce cours|sis login id|course total.*|total du cours.*"
)
_PERSON = re.compile(r"[^\W\d_][^\d=]{2,}")
_QUANTITY = re.compile(
    r"\b(?:optim\w+|m(?:in|ax)im(?:um|al|i[sz]er)|value|valeur|objecti(?:ve|f)|solution|results?|resultats?"
    r"|answers?|reponses?|gradient|hessi[ae]n\w*|direction|step|point|basis|base|pivot|ratio|entering|leaving"
    r"|lambda|multipli\w+|tableau|iteration|slack|cost|cout|profit|rhs)\b"
)
_LONGEST_LABEL = 30


@dataclass(frozen=True)
class Response:
    row: int
    name: str
    id: str
    email: str
    text: str
    is_answered: bool


def is_grade_book(rows: Rows) -> bool:
    """tracer's own, or a platform's."""
    heads, body = _split(rows)
    keys = [_key(head) for head in heads]
    is_worksheet = bool(body) and all(re.fullmatch(r"Participant ?[0-9]+", row[0]) for _, row in body)
    is_canvas = keys[:2] == ["student", "id"] and "section" in keys
    names_people = bool({"name", "first", "last", "email", "id", "login"} & set(_roles(heads)))
    return is_worksheet or is_canvas or (names_people and any(map(_GRADE_BOOK.fullmatch, keys)))


def is_roster(rows: Rows) -> bool:
    roles = set(_roles(_split(rows)[0]))
    return bool(roles & {"name", "first", "last", "email", "id"}) and "answer" not in roles


def responses_in(rows: Rows, file: str, notices: list[str]) -> list[Response] | None:
    """None if this is some other table, such as one student's tableau."""
    heads, body = _split(rows)
    roles = _roles(heads)
    if "answer" not in roles or is_grade_book(rows):
        return None
    responses = [_response(number, heads, roles, row) for number, row in body]
    responses = [r for r in responses if _key(r.name) not in ("overall average", "moyenne globale")]
    if not _lists_students(heads, roles, responses):
        return None
    latest: dict[object, Response] = {}
    for response in responses:
        # Rows that differ in any clue are both kept: one may bear another student's id by mistake.
        clues = (response.email.casefold(), response.id, *sorted(_key(response.name).split()))
        who = (clues[:2] if all(clues[:2]) else clues) if any(clues) else response.row
        if earlier := latest.get(who):
            kept, lost = (response, earlier) if response.is_answered else (earlier, response)
            student = kept.name or kept.email or kept.id
            notices.append(f"{file}: row {kept.row} is marked for {student}, and row {lost.row} is not.")
            response = kept
        latest[who] = response
    return sorted(latest.values(), key=lambda response: response.row)


def _split(rows: Rows) -> tuple[list[str], Rows]:
    filled = [(number, [cell.strip() for cell in row]) for number, row in rows if "".join(row).strip()]
    width = max((len(row) for _, row in filled), default=0)
    filled = [(number, row + [""] * (width - len(row))) for number, row in filled]
    return (filled[0][1], filled[1:]) if filled else ([], [])


def _key(head: str) -> str:
    return " ".join(words_of(head))


def _role(head: str) -> str:
    if _ABOUT_QUESTION.fullmatch(head):
        return "other"
    key = _key(re.sub(r"(?<=\w) +\([^()]*\)\W*$", "", head))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, key)), "answer")


def _roles(heads: list[str]) -> list[str]:
    roles, keys = [_role(head) for head in heads], [_key(head) for head in heads]
    # Microsoft Forms numbers its rows under `ID`.
    if keys[:1] == ["id"] and roles[1:3] == ["time", "time"]:
        roles[0] = "other"
    # Moodle repeats each question beside its response.
    for index, key in enumerate(keys):
        if (found := re.fullmatch(r"question ([0-9]+)", key)) and (
            {f"response {found[1]}", f"reponse {found[1]}"} & set(keys)
        ):
            roles[index] = "other"
    if ("first" in roles) != ("last" in roles):
        missing = "last" if "first" in roles else "first"
        alone = [index for index, key in enumerate(keys) if key in ("name", "nom")]
        if alone:
            roles[alone[-1]] = missing
    return roles


def _response(number: int, heads: list[str], roles: list[str], row: list[str]) -> Response:
    cells = [cell if cell != "-" else "" for cell in row]
    given = {role: cell for role, cell in reversed(list(zip(roles, cells, strict=True))) if cell}
    name = given.get("name") or f"{given.get('first', '')} {given.get('last', '')}"
    addresses = (cell for role, cell in zip(roles, cells, strict=True) if role in ("email", "login"))
    email = next((cell for cell in addresses if "@" in cell), "")
    answers = [
        _passage(head, cell)
        for head, role, cell in zip(heads, roles, cells, strict=True)
        if role == "answer" and cell
    ]
    variant = given.get("variant", "")
    if found := re.fullmatch(r"\D*([0-9]+)(?:[.,]0+)?\D*", variant):
        variant = found[1]
    text = "".join(f"{line}\n" for line in [*[f"variant: {variant}"] * bool(variant), *answers])
    student_id = given.get("id", "").removeprefix("#")
    return Response(number, " ".join(name.split()), student_id, email, text, bool(answers))


def _passage(head: str, cell: str) -> str:
    head = " ".join(head.split())
    if _UNNAMED.fullmatch(_key(head)):
        return cell
    label = head.rstrip(" :=?")
    is_label = len(label) <= _LONGEST_LABEL and len(label.split()) <= 4
    return f"{label} = {cell}" if is_label and "\n" not in cell else f"{head}\n{cell}"


def _lists_students(heads: list[str], roles: list[str], responses: list[Response]) -> bool:
    """One student's sheet may begin `name, value` or `Name, Ada Lovelace` too."""
    if not {"name", "first", "last", "email", "id", "login"} & set(roles):
        return False
    if "time" in roles or any(response.email for response in responses):
        return True
    if (
        len(heads) > 1
        and not any(heads[2:])
        and " " in heads[1]
        and heads[1].istitle()
        and _is_person(heads[1])
    ):
        return False
    has_answers = "variant" in roles or any(_UNNAMED.fullmatch(_key(head)) for head in heads)
    people = [
        response
        for response in responses
        if re.search(r"[0-9]{3}", response.id)
        or (response.id.isdigit() and has_answers)
        or _is_person(response.name)
    ]
    return 2 * len(people) > len(responses)


def _is_person(name: str) -> bool:
    return bool(_PERSON.fullmatch(name)) and _role(name) == "answer" and not _QUANTITY.search(_key(name))
