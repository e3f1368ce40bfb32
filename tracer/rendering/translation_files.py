"""Brings the translation files up to date with the templates and the messages: `make translations`."""

from io import BytesIO

from babel.messages import Catalog
from babel.messages.pofile import escape, read_po, write_po

from tracer.files import bundled, write_file
from tracer.rendering.environment import environment
from tracer.rendering.marks import Phrase
from tracer.rendering.message_patterns import patterns
from tracer.rendering.messages import catalogue_path
from tracer.rendering.quantity_words import QUANTITIES, STEPS
from tracer.trace.hints import Hint


def sentences() -> list[str]:
    """Every translatable message, in the order of the templates."""
    env = environment("en")
    found = []
    for name in env.list_templates(extensions=["jinja", "tex", "html"]):
        tree = env.parse((bundled("templates") / name).read_text(encoding="utf-8"), name)
        found += [message for _, _, message in env.extract_translations(tree)]  # type: ignore[attr-defined]
    found += [member.value for member in (*Hint, *Phrase)]
    found += [*QUANTITIES.values(), *STEPS.values()]
    return [message for message in dict.fromkeys(found) if message]


def update() -> None:
    for path in sorted((bundled("templates") / "translations").glob("*.po")):
        old = read_po(BytesIO(path.read_bytes()))
        new = Catalog(locale=path.stem)
        for message in sentences():
            known = old.get(message) or old.obsolete.get(message)
            new.add(message, known.string if known else "")
        # A user's copy of a released template still prints its sentences.
        new.obsolete.update(
            (str(m.id), m) for m in (*old.obsolete.values(), *old) if m.id and m.string and m.id not in new
        )
        buffer = BytesIO()
        write_po(buffer, new, width=0, omit_header=True)
        write_file(path, buffer.getvalue())
        print(f"{path.name}: {sum(not message.string for message in new if message.id)} to translate")
        update_messages(path.stem)


def update_messages(language: str) -> None:
    """Prints the entries to add, rather than writing them empty."""
    path = catalogue_path(language)
    old = read_po(BytesIO(path.read_bytes() if path.exists() else b""))
    new, missing = Catalog(locale=language), []
    for pattern in patterns():
        if (known := old.get(pattern) or old.obsolete.get(pattern)) and known.string:
            new.add(pattern, known.string).flags.clear()
        else:
            missing.append(f'\n\nmsgid {escape(pattern)}\nmsgstr ""')
    buffer = BytesIO()
    write_po(buffer, new, width=0, omit_header=True)
    write_file(path, buffer.getvalue())
    print(f"messages/{path.name}: {len(missing)} to translate{''.join(missing)}")


if __name__ == "__main__":
    update()
