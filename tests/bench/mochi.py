"""Runs the `mochi` and `unsafe` programs of a checkout of the hopv benchmarks, and prints Markdown.
Usage: mochi.py PROGRAM CHECKOUT [PART OF A NAME]

The exit status is 1 if a verdict contradicts the suite.
"""
import collections
import json
import pathlib
import shutil
import statistics
import subprocess
import sys
import time

from from_ml import translate_file
from ml_parser import Unsupported

LIMIT = 3  # seconds
Outcome = collections.namedtuple("Outcome", "name verdict seconds")


def timed(command, text=None):
    start = time.perf_counter()
    result = subprocess.run(command, input=text, capture_output=True, text=True)
    return result, time.perf_counter() - start


def ask_ours(program, path):
    try:
        query = translate_file(path)
    except Unsupported as error:
        return Outcome(path.stem, f"not translated: {error}", 0)
    result, seconds = timed([program, "--json", "--timeout", str(LIMIT), "-"], query)
    if not result.stdout:
        return Outcome(path.stem, "refused: " + result.stderr.partition("\n")[0], 0)
    return Outcome(path.stem, json.loads(result.stdout)["verdict"], seconds)


def ask_spacer(path):
    result, seconds = timed(["z3", f"-T:{LIMIT}", path])
    return Outcome(path.stem, result.stdout.partition("\n")[0], seconds)


def print_row(title, outcomes, wanted):
    times = [outcome.seconds for outcome in outcomes if outcome.verdict == wanted]
    median = f"{statistics.median(times):.2f}" if times else ""
    print(f"| {title} | {len(outcomes)} | {len(times)} | {median} |", flush=True)


def main(program, checkout, *words):
    checkout, part = pathlib.Path(checkout).expanduser(), " ".join(words)
    safe, unsafe = (sorted(path for path in (checkout / "caml/lia" / folder).glob("*.ml") if part in path.stem) for folder in ("mochi", "unsafe"))
    if not safe and not unsafe:
        named = f" with `{part}` in its name" if part else "; is it a checkout of hopv/benchmarks?"
        print(f"mochi.py: {checkout} has no program in caml/lia/mochi or caml/lia/unsafe{named}", file=sys.stderr)
        return 2
    print(f"| | programs | answered in {LIMIT} s | median of those, s |\n| --- | --- | --- | --- |")
    proofs = [ask_ours(program, path) for path in safe]
    print_row("ours: safe programs proved", proofs, "no")
    clauses = [clause for path in safe if (clause := checkout / f"clauses/lia/mochi/{path.stem}.smt2").exists()]
    if clauses and shutil.which("z3"):
        print_row(f"Spacer, as `z3 -T:{LIMIT}` on the suite's ready-made clauses for them", [*map(ask_spacer, clauses)], "sat")
    failures = [ask_ours(program, path) for path in unsafe]
    print_row("ours: unsafe programs given a checked input", failures, "yes")
    print()
    status = 0
    for outcomes, wanted, wrong in (proofs, "no", "yes"), (failures, "yes", "no"):
        for name, verdict, _ in outcomes:
            if verdict in (wrong, "fault"):
                status = 1
            if verdict != wanted:
                print(f"- `{name}`: {verdict}" + ", which contradicts the suite" * (verdict == wrong))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
