"""Jinja2 with short cuts for what a sheet does thousands of times: a call, a look-up after a dot, printing a value."""

from types import MethodType
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.runtime import Context, Macro

from tracer.rendering.mathematics import Mathematics

_ABSENT = object()


class _Context(Context):
    def call(self, called: Any, /, *given: Any, **named: Any) -> Any:
        """Jinja2 asks every callable twice whether it wants the context. These are known."""
        kind = type(called)
        if kind is Macro:
            given = (self.eval_ctx, *given)
        elif kind is not Mathematics and (kind is not MethodType or hasattr(called, "jinja_pass_arg")):
            return super().call(called, *given, **named)
        if named:
            named.pop("_loop_vars", None)
            named.pop("_block_vars", None)
        return called(*given, **named)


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
