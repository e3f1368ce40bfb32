"""The manual's page of rules, from the docstring of each method: `make manual`."""

from tracer.methods.registry import all_methods


def sections() -> list[str]:
    return [f"## {name}\n\n{method.manual}\n" for name, method in all_methods().items()]


if __name__ == "__main__":
    print(
        "# Rules\n\nThe exact rules of each method, as `tracer methods NAME` prints them.\n",
        *sections(),
        sep="\n",
        end="",
    )
