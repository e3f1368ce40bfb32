"""The PDFs of an exam: typeset in batches while later copies are printed, then joined or cut."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from itertools import pairwise

from pypdf import PageObject, PdfReader, PdfWriter

from tracer.classroom.exam_documents import PrintedCopy, exam_document
from tracer.rendering.document import Layout
from tracer.rendering.engine import TIME_LIMIT, Typeset
from tracer.rendering.typesetting import typeset_whole

# The fewest copies in a TeX run. A large exam has longer runs, since each loads the packages and embeds the fonts.
_A_RUN = {"correction": 75, "statement": 300, "key": 300}
_COPIES_A_STRETCH, _MOST_STRETCH = 600, 5


class Typesetter(AbstractContextManager["Typesetter"]):
    """A TeX run for each batch of each kind. The batches do not depend on `jobs`, so neither does the result."""

    def __init__(self, count: int, layout: Layout, jobs: int) -> None:
        self.count, self.layout = count, layout
        self._stretch = min(max(count // _COPIES_A_STRETCH, 1), _MOST_STRETCH)
        self._threads = ThreadPoolExecutor(jobs)
        self._runs: dict[str, list[Future[Typeset]]] = {kind: [] for kind in _A_RUN}

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(cancel_futures=True)

    def start(self, copies: Sequence[PrintedCopy]) -> None:
        """The batches that end with the last of `copies`, which are all those printed so far."""
        for kind, runs in self._runs.items():
            size = _A_RUN[kind] * self._stretch
            if len(copies) % size == 0 or len(copies) == self.count:
                runs.append(self._threads.submit(self._typeset, kind, copies[len(runs) * size :]))

    def _typeset(self, kind: str, batch: Sequence[PrintedCopy]) -> Typeset:
        source = exam_document(batch, self.layout, kind)
        return typeset_whole(source, self.layout, TIME_LIMIT + 2 * len(batch))

    def _documents(self, kind: str) -> Iterator[Typeset]:
        return (run.result() for run in self._runs[kind])

    def joined(self, kind: str) -> bytes:
        """The first batches are joined while TeX is at work on the last."""
        if len(self._runs[kind]) == 1:
            return next(self._documents(kind)).pdf
        return _pdf(page for each in self._documents(kind) for page in PdfReader(io.BytesIO(each.pdf)).pages)

    def split(self, kind: str) -> Iterator[bytes]:
        """A PDF for each copy, cut at the pages that TeX logged. On its own it needs no blank back."""
        for document in self._documents(kind):
            pages = PdfReader(io.BytesIO(document.pdf)).pages
            blanks = set(_logged("blank", document))
            for first, end in pairwise([*_logged("copy", document), len(pages)]):
                yield _pdf(pages[k] for k in range(first, end) if k not in blanks)


def _pdf(pages: Iterable[PageObject]) -> bytes:
    writer, buffer = PdfWriter(), io.BytesIO()
    for page in pages:
        writer.add_page(page)
    writer.write(buffer)
    return buffer.getvalue()


def _logged(what: str, document: Typeset) -> list[int]:
    return [int(page) for page in re.findall(rf"(?m)^tracer: {what} after page (\d+)$", document.log)]
