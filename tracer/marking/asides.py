"""What is not marked in a text, and when a person should look at it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

import sympy as sp

from tracer.marking.alignment.interpretation import Interpretation
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.spellings import nearest_name, resembles
from tracer.marking.claims.claim import Span, line_at
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.headings import heading_of
from tracer.marking.report import Aside, Item, Marks, Remark, Unmarked, Verdict
from tracer.problem.model import Problem
from tracer.trace.hints import Hint
from tracer.trace.quantity import Quantity


def strays_of(
    answers: Sequence[Answer], found: Interpretation, quantities: Sequence[Quantity], text: str
) -> Iterator[Item]:
    """Lines of a form that say a quantity again with another value, or that misspell its name."""
    taken, last = {each.span for each in found.entries.values()} | set(found.true), dict[str, int]()
    for answer in answers:
        claim, remark = answer.claim, None
        if answer in found.placed and found.placed[answer] in found.entries:
            last[found.placed[answer][1]] = found.entries[found.placed[answer]].line
        if answer in found.placed or claim.span in taken or len(claim.label) < 4 or not answer.is_valued:
            continue
        if claim.label in last:
            remark = Remark(Hint.REPEATED, (line_at(text, claim.span[0]), claim.label, last[claim.label]))
        elif not answer.exact and resembles(claim.label, name := nearest_name(claim.label, quantities)):
            remark = Remark(Hint.UNKNOWN_NAME, (line_at(text, claim.span[0]), claim.label[:60], name))
        if remark:
            yield Item(
                "",
                claim.label[:60],
                Verdict.UNREADABLE,
                None,
                claim.value,
                remarks=(remark,),
                line=line_at(text, claim.span[0]),
                span=claim.span,
            )


def restated_rows(written: ExerciseText, problem: Problem) -> Iterator[Span]:
    """The lines that copy a row of a table that is given with the problem."""
    tables = [each for _, each in problem.givens if isinstance(each, sp.MatrixBase)]
    rows = {f" {' '.join(map(str, row))} " for each in tables for row in each.tolist() if len(row) > 1}
    for line in re.compile(r"\S.*").finditer(written.text, *written.extent) if rows else ():
        numbers = " ".join(re.findall(r"(?<![\w.])-?[0-9][0-9./]*|\bM\b", line[0].replace("−", "-")))
        if _is_a_row(line[0]) and any(row in f" {numbers} " for row in rows):
            yield line.span()


def asides_of(marks: Marks, true: Sequence[Span], valued: Sequence[Span]) -> tuple[Unmarked, ...]:
    text, covered = marks.text, bytearray(len(marks.text) + 1)
    starts = [0, *(found.end() for found in re.finditer("\n", text))]
    asides = []
    for kind, spans in (
        (None, [span for each in marks.items for span in (each.span, *each.wrong_spans) if span]),
        (Aside.TRUE, true),
        (Aside.UNPLACED, valued),
    ):
        fresh = [span for span in dict.fromkeys(spans) if kind is None or 1 not in covered[span[0] : span[1]]]
        for start, end in fresh:
            if kind and 1 not in covered[start:end]:
                asides.append(Unmarked(bisect_right(starts, start), (start, end), kind))
            covered[start:end] = b"\1" * len(covered[start:end])
    for found in re.finditer(r"\S(?:.*\S)?", text):
        heading = heading_of(found[0].lstrip("# ")[:200])
        is_frame = not re.search(r"\w", re.sub(r"\\(?:begin|end)\{.*|\\[a-z]+", "", found[0])) or (
            heading and heading[1] >= len(found[0].strip("#*: "))
        )
        is_blank = re.match(r"#|(?:name|nom|student|variante?) *:|[\w ]+= *(?:#|$)", found[0], re.IGNORECASE)
        if not is_frame and not is_blank and 1 not in covered[found.start() : found.end()]:
            asides.append(Unmarked(bisect_right(starts, found.start()), found.span(), Aside.REMARK))
    return tuple(sorted(asides, key=lambda each: each.span))


def _is_short(marks: Marks) -> bool:
    return marks.score < (marks.out_of - marks.left_to_mark) * 7 / 10


def _is_a_row(text: str) -> bool:
    """Numbers side by side, with no sign of an equation between them."""
    words = re.findall(r"[^\s|&,;]+", text.replace(" / ", " "))
    numbers = sum(bool(re.fullmatch(r"[-+(\[]*[0-9][0-9./]*[)\]*]*|-", word)) for word in words)
    return numbers > 1 and numbers + 4 >= len(words) and not re.search("[=<>≤≥]", text)


def _unread_work(marks: Marks, *, is_most: bool) -> int | None:
    """The first line of what may be the very work that is credited as unwritten."""
    credited = sum(item.points for item in marks.items if item.implied)
    unread = [each for each in marks.not_marked if each.kind is not Aside.TRUE]
    lines = {
        each.line + k: text
        for each in unread
        for k, text in enumerate(marks.text[slice(*each.span)].split("\n"))
    }
    rows = {line for line, text in lines.items() if _is_a_row(text)}
    starts = [line for line in rows if line + 1 in rows]
    if is_most and 2 * credited > marks.score:
        starts = starts or [line for line, text in lines.items() if len(re.findall("[0-9]+", text)) > 1]
    return min(starts, default=None) if credited else None


def doubts_of(marks: Marks, begun: Marks, doubtful: Sequence[tuple[Span, str]]) -> tuple[Remark, ...]:
    """`begun` are the marks of the exercises that were attempted."""

    def digits(spans: Sequence[Span]) -> int:
        return sum(len(re.findall("[0-9]+", marks.text[start:end])) for start, end in set(spans))

    unread = digits([each.span for each in marks.not_marked if each.kind is not Aside.TRUE])
    read = digits([each.span for each in marks.items if each.span and each.verdict is not Verdict.UNREADABLE])
    # Scratch work around a solution that earns its marks needs nobody.
    unplaced = digits([each.span for each in marks.not_marked if each.kind is Aside.UNPLACED])
    much = max(read / 2, 3)
    is_lost = (_is_short(begun) and unread > much) or (_is_short(marks) and unplaced > much)
    doubts = [Remark(Hint.MUCH_UNREAD)] * is_lost
    if not is_lost and (line := _unread_work(marks, is_most=unread > max(read, 6))):
        doubts.append(Remark(Hint.UNREAD_WORK, (line,)))
    if "\ufffd" in marks.text:
        doubts.append(Remark(Hint.UNDECODED, (line_at(marks.text, marks.text.index("\ufffd")),)))
    doubts += [Remark(Hint.TWO_READINGS, (line_at(marks.text, span[0]), name)) for span, name in doubtful[:3]]
    first = marks.first_mistake
    later = [each for each in marks.items if first and each.span and first.span and each.span > first.span]
    if first and len(later) > 2 and all(each.verdict is Verdict.CORRECT for each in later):
        doubts.append(Remark(Hint.NOT_FOLLOWED, (first.line,)))
    return tuple(doubts)
