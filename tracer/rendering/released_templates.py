"""The templates of release 96cd73f, and how a user's file differs from them."""

import re
import tomllib
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

from tracer.files import bundled

_MACRO = re.compile(r"(?ms)^[ \t]*%%\s*macro\s+(\w+).*?^%%\s*endmacro")


@cache
def sources() -> dict[str, str]:
    with zipfile.ZipFile(bundled("templates") / "released.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist() if not name.endswith("/")}


@cache
def limits() -> dict[str, Any]:
    return tomllib.loads((bundled("templates") / "released.toml").read_text(encoding="utf-8"))


def macros_in(source: str) -> dict[str, list[str]]:
    """The words of each macro of a `.jinja` file."""
    return {found[1]: found[0].split() for found in _MACRO.finditer(source)}


def _lines(source: str) -> set[str]:
    return {line.strip() for line in source.splitlines()} - {""}


@dataclass(frozen=True)
class Copy:
    """A user's `source`, beside the `released` and the `current` template of that name."""

    name: str
    source: str
    released: str
    current: str

    @property
    def is_unedited(self) -> bool:
        return self.source.replace("\r\n", "\n") == self.released

    @cached_property
    def is_old(self) -> bool:
        """Whether it is nearer to the released template than to the current one."""
        own, released, current = map(_lines, (self.source, self.released, self.current))
        dropped, added = own & (released - current), own & (current - released)
        # A method's template that shares little with either was written afresh.
        is_afresh = self.is_module and not dropped and 2 * len(own & released) < len(released)
        return released != current and len(added) <= len(dropped) and not is_afresh

    @property
    def is_module(self) -> bool:
        """Then it is imported for its macros, and prints nothing itself."""
        return self.name.startswith(("methods/", "parts/"))

    @cached_property
    def shared_macros(self) -> list[str]:
        return sorted(macros_in(self.source).keys() & macros_in(self.current).keys())

    @cached_property
    def edited_macros(self) -> set[str]:
        released = macros_in(self.released)
        return {name for name, words in macros_in(self.source).items() if words != released.get(name)}

    def knows(self, notation: Mapping[str, str]) -> bool:
        known = limits()["notation"]
        return notation.keys() <= {*known["keys"]} and notation.get("look") in (None, *known["looks"])

    def has_released_line(self, number: int) -> bool:
        return any(
            line.strip() in _lines(self.released) for line in self.source.splitlines()[number - 1 : number]
        )


@lru_cache(maxsize=256)
def copy_of(name: str, source: str) -> Copy | None:
    """None if the release had no such template."""
    if name not in sources():
        return None
    return Copy(name, source, sources()[name], (bundled("templates") / name).read_text(encoding="utf-8"))
