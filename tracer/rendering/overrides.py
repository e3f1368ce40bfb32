"""Finds a template among a user's own, and else among ours."""

from functools import cached_property
from pathlib import Path
from typing import Any

import jinja2

from tracer.rendering.old_copies import OURS, Adaptable, adapted, standing_in
from tracer.rendering.released_templates import Copy, copy_of, sources


class Overrides(jinja2.FileSystemLoader):
    """The user's folder, then ours."""

    def __init__(self, folder: Path, ours: jinja2.BaseLoader) -> None:
        super().__init__(folder, encoding="utf-8-sig")
        self.folder, self.ours = folder, ours

    def get_source(self, environment: jinja2.Environment, template: str) -> Any:
        if template.startswith(OURS):
            source, path, is_current = self.ours.get_source(environment, template.removeprefix(OURS))
            return standing_in(source), path, is_current
        try:
            source, path, is_current = super().get_source(environment, template)
        except jinja2.TemplateNotFound:
            return self.ours.get_source(environment, template)
        copy = copy_of(template, source)
        if copy and copy.is_unedited:
            # Users copy the whole folder and edit a few files. The rest would hide every later mend.
            return self.ours.get_source(environment, template)
        return adapted(copy) if copy and copy.is_old else source, path, is_current

    @cached_property
    def old_copies(self) -> dict[str, Copy]:
        """The `.jinja` files that were edited from those of the release."""
        names = [name for name in sources() if name.endswith(".jinja") and (self.folder / name).is_file()]
        copies = (copy_of(name, (self.folder / name).read_text("utf-8-sig", "replace")) for name in names)
        return {copy.name: copy for copy in copies if copy and copy.is_old and not copy.is_unedited}


def override(env: jinja2.Environment, folder: Path) -> None:
    assert env.loader
    env.loader = overrides = Overrides(folder, env.loader)
    env.template_class = Adaptable
    env.globals |= {"old_copies": overrides.old_copies, "own_folder": folder}
