"""Other words, English and French, by which an author may guess at a key."""

import unicodedata
from collections.abc import Collection

_GUESSES = {
    "points": ("marks", "mark", "score", "weight", "total", "grade", "pts", "bareme", "note"),
    "start": ("x0", "x_0", "initial", "initial_point", "starting_point", "guess", "depart", "point_initial"),
    "iterations": ("steps", "max_iter", "max_iterations", "maxiter", "n", "etapes"),
    "problem": ("objective", "constraints", "function", "program", "model", "lp", "fonction", "contraintes"),
    "statement": ("text", "description", "story", "intro", "body", "enonce", "texte"),
    "method": ("algorithm", "solver", "type", "algorithme"),
    "title": ("name", "heading", "nom", "titre"),
    "duration": ("time", "minutes", "duree"),
    "instructions": ("rules", "rubric", "consignes"),
    "author": ("lecturer", "teacher", "instructor", "professor", "enseignant", "auteur"),
    "institution": ("university", "school", "department", "universite", "ecole"),
    "course": ("module", "subject", "class", "cours", "matiere"),
    "language": ("lang", "langue"),
    "decimals": ("precision", "digits", "round"),
    "correction": ("solution", "answer", "corrige", "reponse"),
    "text": ("question", "statement", "enonce"),
    "room": ("space", "lines", "place"),
    "macros": ("preamble", "preambule"),
    "supply": ("capacity", "capacities", "offre", "offres", "stocks", "disponibilites"),
    "demand": ("requirements", "needs", "besoins"),
    "costs": ("couts", "profits", "table"),
    "payoff": ("matrix", "gains", "game", "matrice"),
    "sources": ("origins", "plants", "origines", "usines"),
}


def usual_key(guess: str, known: Collection[str]) -> str:
    """The guess itself, if it stands for no known key."""
    word = unicodedata.normalize("NFD", guess.lower()).encode("ascii", "ignore").decode().replace("-", "_")
    return next((key for key, words in _GUESSES.items() if word in words and key in known), guess)
