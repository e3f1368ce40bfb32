"""A user's edited copy of a released template prints all that it knows, and ours stands in for the rest.

`templates/released.toml` says what each released macro does not know.
"""

import re
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import jinja2
from jinja2.environment import TemplateModule
from jinja2.runtime import Macro

from tracer.methods import registry
from tracer.problem.notation import ROLES, symbols_of
from tracer.rendering.notices import notice
from tracer.rendering.released_templates import Copy, limits, macros_in

# Under this prefix a name is our template's, whatever the user has.
OURS = "bundled/"

_FAULTS = (jinja2.UndefinedError, AttributeError, LookupError, TypeError, ValueError)


def adapted(copy: Copy) -> str:
    """Its source, with what it lacks at the end, so that its lines keep their numbers."""
    names = copy.shared_macros if copy.is_module else []
    added = "".join(f"%% set {name} = _guarded({name})\n" for name in names)
    added += limits()["additions"].get(copy.name, "")
    return f"{copy.source}\n{added}" if added else copy.source


def standing_in(source: str) -> str:
    """Our source, in which each macro calls the user's other macros."""
    return source + "".join(
        f"%% set our_{name}, {name} = {name}, _own_macros.get({name!r}, {name})\n"
        for name in macros_in(source)
    )


class Adaptable(jinja2.Template):
    def render(self, *given: Any, **named: Any) -> str:
        own = partial(super().render, *given, **named)
        use = self._use({**self.globals, **dict(*given, **named)})
        return use.whole(own, use.ours.render) if use else own()

    def make_module(
        self,
        vars: dict[str, Any] | None = None,
        shared: bool = False,
        locals: Mapping[str, Any] | None = None,
    ) -> Any:
        if not (use := self._use(self.new_context(vars, shared, locals).get_all())):
            return super().make_module(vars, shared, locals)
        own = partial(super().make_module, use.context | {"_guarded": use.guarded})
        return use.whole(lambda: _Module(own(), use), use.ours.make_module)

    def _use(self, context: Mapping[str, Any]) -> "_Use | None":
        copies: Any = self.globals["old_copies"]
        return _Use(self, copies[self.name], {**self.globals, **context}) if self.name in copies else None


@dataclass(frozen=True)
class _Module:
    """The user's macros and values, then those that ours has gained."""

    _own: TemplateModule
    _use: "_Use"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own if hasattr(self._own, name) else self._use.our_module, name)


@dataclass
class _Use:
    """An old copy, imported or rendered in one `context`."""

    own: jinja2.Template
    copy: Copy
    context: dict[str, Any]
    own_macros: dict[str, Callable[..., Any]] = field(default_factory=dict)

    @property
    def ours(self) -> jinja2.Template:
        return self.own.environment.get_template(OURS + self.copy.name)

    @cached_property
    def our_module(self) -> TemplateModule:
        return self.ours.make_module(self.context | {"_own_macros": self.own_macros})

    def whole(self, own: Callable[[], Any], ours: Callable[[dict[str, Any]], Any]) -> Any:
        limit = self._limit("file")
        is_outgrown = self._has_new_notation() or bool(limit and limit(self.context))
        return self._either(
            is_outgrown, own, lambda: ours(self.context | {"_own_macros": {}}), is_edited=True
        )

    def guarded(self, macro: Macro) -> Callable[..., Any]:
        self.own_macros[macro.name] = partial(self._call, macro)
        return self.own_macros[macro.name]

    def _call(self, macro: Macro, /, *given: Any, **named: Any) -> Any:
        def ours() -> Macro:
            return getattr(self.our_module, f"our_{macro.name}")

        def own() -> Any:
            # Our templates may pass arguments that the macro has gained since.
            known = {
                key: named[key] for key in named if macro.catch_kwargs or key in (*macro.arguments, "caller")
            }
            return macro(*(given if macro.catch_varargs else given[: len(macro.arguments)]), **known)

        is_outgrown = False
        if limit := self._limit(macro.name):
            arguments = dict(zip(ours().arguments, given, strict=False)) | named
            is_outgrown = bool(limit(self.context | vars(self.our_module) | arguments))
        is_edited = macro.name in self.copy.edited_macros
        return self._either(is_outgrown, own, lambda: ours()(*given, **named), is_edited=is_edited)

    def _either(
        self, is_outgrown: bool, own: Callable[[], Any], ours: Callable[[], Any], *, is_edited: bool
    ) -> Any:
        if not is_outgrown:
            try:
                return own()
            except _FAULTS as error:
                if not self._is_released_fault(error):
                    raise
        printed = ours()
        if is_edited:
            notice(
                f"{self.own.filename}: this copy dates from an earlier release, so the bundled template printed "
                "what it does not know. Make your edits again in a fresh copy to see them everywhere."
            )
        return printed

    def _is_released_fault(self, error: Exception) -> bool:
        """A fault in a line that the user wrote is theirs to mend, whichever file it is in."""
        for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
            template, file = frame.f_globals.get("__jinja_template__"), frame.f_code.co_filename
            if file == self.own.filename:
                return self.copy.has_released_line(
                    template.get_corresponding_lineno(line) if template else line
                )
            if template and Path(file).is_relative_to(self.context["own_folder"]):
                return False
        return False

    def _limit(self, name: str) -> Callable[[dict[str, Any]], Any] | None:
        condition = limits().get(self.copy.name, {}).get(name)
        return _compiled(condition) if condition else None

    def _has_new_notation(self) -> bool:
        """A convention that the release lacked, or a letter that other templates give up for a name of the problem."""
        exercise, trace = self.context["exercise"], self.context["trace"]
        if not self.copy.knows(exercise.style.notation):
            return True
        roles = set(re.findall(r"\btex\.(\w+)", self.copy.current))
        if "lagrangian_view" in self.copy.current:
            roles |= {*ROLES["conditions"], *ROLES["analytic"]}
        usual = symbols_of(
            replace(exercise, problem=None), registry.named(trace.method).look if trace else "lecture"
        )
        printed = self.context["tex"].notation
        return any(
            printed[role] != usual[role] for role in roles.intersection(limits()["notation"]["letters"])
        )


@cache
def _compiled(condition: str) -> Callable[..., Any]:
    return jinja2.Environment(undefined=jinja2.StrictUndefined).compile_expression(condition)
