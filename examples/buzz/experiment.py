#!/usr/bin/env python3
"""Repeats an experiment of the Buzz paper, and prints the ticks to converge as a table.

python3 experiment.py consensus    # Figure 3
python3 experiment.py gradient     # Figure 4
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

# What is true on every robot once the swarm has converged.
GOALS = {"consensus": "leader == {highest}", "gradient": "estimate < FAR"}
MOST_TICKS = 1000


def convergence(options: argparse.Namespace, robots: int, loss: float) -> str:
    """The median, least and most ticks of the runs, as a cell of the table."""
    goal = GOALS[options.experiment].format(highest=robots - 1)
    script = Path(__file__).with_name(f"{options.experiment}.bzz")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.json")
        command = [options.karst, "check", str(script), "--formula", f"eventually {goal}"]
        command += [f"-crobots={robots}", f"-closs={loss}", f"-crange={options.range}"]
        command += ["-ctopology=random", f"-csteps={MOST_TICKS}", f"-cuntil={goal}"]
        command += [f"--runs={options.runs}", f"--seed={options.seed}", f"--report={path}"]
        outcome = subprocess.run(command, capture_output=True, text=True, check=False)
        report = json.loads(path.read_text(encoding="utf-8")) if path.exists() else None
    if report is None or report["error"] or report["limit"]:
        sys.exit(outcome.stderr)

    # A run ends when it converges, so the lengths of the runs are the times.
    lengths = next(it["counts"] for it in report["histograms"] if it["event"] == "end")
    ticks = [length for length, count in lengths for _ in range(count)]
    cell = f"{statistics.median(ticks):g} ({min(ticks)}-{max(ticks)})"
    cut = len(ticks) - report["properties"][0]["estimate"]["satisfied"]
    return f"{cell}, {cut} cut at {MOST_TICKS}" if cut else cell


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("experiment", choices=GOALS)
    parser.add_argument("--robots", type=int, nargs="+", default=[10, 100, 1000])
    parser.add_argument("--loss", type=float, nargs="+", default=[0, 0.25, 0.5, 0.75, 0.95])
    parser.add_argument("--range", type=float, default=300, help="in centimetres")
    parser.add_argument("--runs", type=int, default=100, help="for each cell")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--karst", default="karst", help="the binary")
    options = parser.parse_args()

    print("| robots |", " | ".join(f"loss {loss:g}" for loss in options.loss), "|")
    print("|---" * (len(options.loss) + 1) + "|")
    for robots in options.robots:
        try:
            cells = [convergence(options, robots, loss) for loss in options.loss]
        except OSError as error:
            sys.exit(f"cannot run {options.karst}: {error.strerror}; name it with --karst")
        print(f"| {robots} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
