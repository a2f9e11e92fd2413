#!/usr/bin/env python3
"""Plant bugs in the shipped rules, one at a time, and see whether `rulecheck search` finds each.

The search starts from the programs of tests/ and examples/ that the original rules accept.
It prints a row for each bug; docs/workbench.md has the totals.
"""

import argparse
import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUGS = Path(__file__).with_name("planted-bugs.tsv")
SECONDS = 10


def run(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout


@cache
def valid_programs(binary: Path, rules: str) -> list[str]:
    lines = run(binary, "--rules", rules, "--format", "json", "tests", "examples").splitlines()
    return [report["file"] for report in map(json.loads, lines) if report["verdict"] == "ok"]


def plant(bug: dict[str, str], folder: Path) -> None:
    """Edits the first such premise after the rule's name or the function's declaration."""
    path = folder / bug["file"]
    text = path.read_text()
    name = re.escape(bug["rule"])
    start = re.search(rf'rule = "{name}"|\.(function|decl) {name}\(', text)
    if start is None or bug["premise"] not in text[start.end() :]:
        sys.exit(f"{bug['file']} has no `{bug['premise']}` in {bug['rule']}")
    path.write_text(text[: start.end()] + text[start.end() :].replace(bug["premise"], bug["becomes"], 1))


def search(binary: Path, bug: dict[str, str], seed: int) -> tuple[int, float, int | None]:
    """The programs tried, the seconds taken with shrinking, and the lines of the program found."""
    with tempfile.TemporaryDirectory() as temporary:
        folder, found = Path(temporary, "rules"), Path(temporary, "found")
        shutil.copytree(ROOT / "rules", folder)
        plant(bug, folder)
        options = [f"--rules={folder / bug['set']}.dl", f"--against={bug['set']}", f"--seed={seed}", f"--out={found}"]
        programs = valid_programs(binary, bug["set"])
        started = time.monotonic()
        output = run(binary, "search", f"--time={SECONDS}", *options, *programs)
        seconds = time.monotonic() - started
        tried = re.match(r"(?:found after|nothing found in) (\d+)", output)
        if tried is None:
            sys.exit(f"the search did not run with the bug in {bug['rule']} of {bug['file']}")
        return int(tried[1]), seconds, len(found.read_text().splitlines()) if found.exists() else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of rulecheck")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--set", help="plant only the bugs of this rule set")
    arguments = parser.parse_args()
    with BUGS.open() as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        bugs = [bug for bug in rows if arguments.set in (None, bug["set"])]

    print("| set | rule | premise | becomes | programs tried | seconds | lines |\n|---|---|---|---|--:|--:|--:|")
    found = 0
    for bug in bugs:
        tried, seconds, lines = search(arguments.binary.resolve(), bug, arguments.seed)
        found += lines is not None and seconds <= SECONDS
        change = f"`{bug['premise']}` | `{bug['becomes']}`"
        print(
            f"| {bug['set']} | {bug['rule']} | {change} | {tried:,} | {seconds:.2f} | {lines or 'missed'} |", flush=True
        )
    print(f"\n{found} of {len(bugs)} found within {SECONDS} seconds")


if __name__ == "__main__":
    main()
