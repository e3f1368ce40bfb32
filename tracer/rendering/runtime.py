"""Jinja2 with short cuts for what a sheet does thousands of times: a call, a look-up after a dot, printing a value."""

from types import BuiltinMethodType, MethodType
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.runtime import Context, Macro

from tracer.rendering.escaping import marked
from tracer.rendering.mathematics import Mathematics

_ABSENT = object()
_PLAIN = frozenset([Macro, Mathematics, BuiltinMethodType])


class _Context(Context):
    def call(self, called: Any, /, *given: Any, **named: Any) -> Any:
        """Jinja2 asks every callable twice whether it wants the context. These are known."""
        kind = type(called)
        if kind not in _PLAIN and (kind is not MethodType or hasattr(called, "jinja_pass_arg")):
            return super().call(called, *given, **named)
        if named:
            named.pop("_loop_vars", None)
            named.pop("_block_vars", None)
        if kind is not Macro:
            return called(*given, **named)
        is_whole = len(given) == len(called.arguments) and not (called.catch_kwargs or called.catch_varargs)
        if is_whole and self.eval_ctx.autoescape:
            if not named and not called.caller:
                return marked(called._func(*given))
            if called.caller and not called.explicit_caller and len(named) == 1 and "caller" in named:
                return marked(called._func(*given, named["caller"]))
        return called(self.eval_ctx, *given, **named)


class _Compiler(CodeGenerator):
    def _output_child_pre(self, node: nodes.Expr, frame: Frame, finalize: Any) -> None:
        """Jinja2 would escape once more what `finalize` has made safe."""
        if frame.eval_ctx.autoescape and not frame.eval_ctx.volatile:
            self.write(f"({finalize.src}")
        else:
            super()._output_child_pre(node, frame, finalize)


class Environment(jinja2.Environment):
    """Its `finalize` must return `Markup`."""

    code_generator_class = _Compiler
    context_class = _Context

    def getattr(self, obj: Any, attribute: str) -> Any:
        """`tex.step` and `step.Move` are items, which Jinja2 reaches only by way of an exception."""
        if (found := getattr(obj, attribute, _ABSENT)) is not _ABSENT:
            return found
        try:
            return obj[attribute]
        except (TypeError, LookupError, AttributeError):
            return self.undefined(obj=obj, name=attribute)
