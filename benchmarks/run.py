"""Times the installed command on a class of answers and on a large exam: `make bench`."""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tracer
from tracer.files import bundled
from tracer.problem.plain import plain

EXERCISE = bundled("exercises") / "feasible" / "reduced-gradient.toml"
FILES, COPIES = 500, 300


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "tracer", *map(str, arguments)], capture_output=True, text=True
    )
    if done.returncode > 1:
        sys.exit(done.stderr)
    return time.perf_counter() - start


def write_class(folder: Path) -> None:
    """Each file gives every quantity of the three iterations. Two in three hold a wrong number."""
    exercise = tracer.load(EXERCISE)
    assert isinstance(exercise, tracer.Exercise)
    steps, chance = tracer.solve(exercise).root.named("iteration"), random.Random(1)
    numeric = [(step.name, q.name) for step in steps for q in step.entries if q.shape.is_numeric]
    folder.mkdir()
    for number in range(FILES):
        slip, lines = chance.choice(numeric) if number % 3 else None, []
        for step in steps:
            lines.append(f"[{step.name}]")
            for name, value in step.quantities.items():
                lines.append(
                    f"{name} = {plain(value * chance.randint(2, 9) if (step.name, name) == slip else value)}"
                )
        (folder / f"{number}.txt").write_text("\n".join(lines), encoding="utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_class(folder / "class")
        marking = seconds("check", EXERCISE, folder / "class", "-o", folder)
        print(f"marking: {1000 * marking / FILES:.1f} ms a file over {FILES} files (target: under 20)")
        before = [seconds("solve", EXERCISE, "-o", folder) for _ in range(3)]
        exam = seconds("variants", EXERCISE, "-n", COPIES, "-o", folder / "exam")
        one = statistics.median(before + [seconds("solve", EXERCISE, "-o", folder) for _ in range(3)])
        print(f"one PDF: {one:.2f} s")
        print(
            f"{COPIES} variants with both PDFs: {exam:.1f} s, or {exam / one:.1f} single PDFs (target: 25 at most)"
        )


if __name__ == "__main__":
    main()
