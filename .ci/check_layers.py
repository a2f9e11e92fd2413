"""Checks that the modules of each crate use each other in one direction only.

Usage: check_layers.py [REPOSITORY]
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

Module = tuple[str, ...]

# Each of these folders holds exactly these modules, and each module uses only those before it.
ORDERS = {
    "engine/src": ["base", "grammar", "rules", "plan", "eval", "trace", "run"],
    "src": ["library", "render", "cli", "fuzzing"],
}
# The modules of each of these may stand in any order, as long as they form no circle.
WITHOUT_CIRCLES = [
    "engine/src/rules",
    "engine/src/trace",
    "frontends/src",
    "frontends/src/base",
    "src/library",
    "src/render",
    "src/cli",
]
# Tests and their helpers may use anything.
TESTS = {"tests", "testing"}


@dataclass(frozen=True)
class Use:
    """One module of a folder naming another."""

    user: str
    used: str
    file: Path


def leaves(tree: str) -> Iterator[list[str]]:
    """The paths of a use tree: `a::{b, c::d}` gives `a::b` and `a::c::d`."""
    prefixes: list[list[str]] = [[]]
    path: list[str] = []
    for token in re.findall(r"\w+|[{},]", re.sub(r"\bas \w+", "", tree) + ","):
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token not in "},":
            path.append(token)
            continue
        elif path:
            yield prefixes[-1] + path
        if token == "}":
            prefixes.pop()
        path = []


def named_paths(text: str, module: Module) -> Iterator[Module]:
    """Everything that the code of a module names through `crate` or `super`, as a path from the crate's root."""
    code = re.sub(r"//.*|pub\(in [^)]*\)", "", text.split("#[cfg(test)]\nmod tests {")[0])
    imports = re.compile(r"\buse ([\w:{},\s*]+);")
    paths = [path for tree in imports.findall(code) for path in leaves(tree)]
    paths += [path.split("::") for path in re.findall(r"(?<![\w:$])(?:crate|super)(?:::\w+)+", imports.sub("", code))]
    for path in paths:
        ups = path.count("super")
        if path[0] == "crate":
            yield tuple(path[1:])
        elif ups:
            yield module[:-ups] + tuple(path[ups:])


def modules_in(folder: Path) -> set[str]:
    entries = {entry.stem for entry in folder.iterdir() if entry.is_dir() or entry.suffix == ".rs"}
    return entries - {"lib", "main", "mod"} - TESTS


def uses_in(repository: Path, name: str) -> Iterator[Use]:
    crate, _, inside = name.partition("src")
    root, prefix = repository / crate / "src", Path(inside.lstrip("/")).parts
    members = modules_in(repository / name)
    for file in sorted((repository / name).rglob("*.rs")):
        module = tuple(part for part in file.relative_to(root).with_suffix("").parts if part != "mod")
        user = module[len(prefix)] if len(module) > len(prefix) else ""
        if user in members and TESTS.isdisjoint(module):
            for path in named_paths(file.read_text(), module):
                if path[: len(prefix)] == prefix and len(path) > len(prefix) and path[len(prefix)] != user:
                    yield Use(user, path[len(prefix)], file.relative_to(repository))


def order_mistakes(repository: Path, name: str, order: list[str]) -> Iterator[str]:
    for stray in sorted(modules_in(repository / name) ^ set(order)):
        yield f"{name}: `{stray}` must be both in the folder and in its order in {Path(__file__).name}"
    for use in uses_in(repository, name):
        if use.used not in order:
            yield f"{use.file}: `crate::{use.used}` hides which part it is from; name it by its own path"
        elif use.user in order and order.index(use.used) > order.index(use.user):
            yield f"{use.file}: `{use.user}` may not use `{use.used}`, which comes after it"


def circle_mistakes(repository: Path, name: str) -> Iterator[str]:
    sorter = graphlib.TopologicalSorter[str]()
    for use in uses_in(repository, name):
        sorter.add(use.user, use.used)
    try:
        sorter.prepare()
    except graphlib.CycleError as circle:
        yield f"{name}: these modules use each other in a circle: {', '.join(reversed(circle.args[1]))}"


def main() -> int:
    repository = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    mistakes = [mistake for name, order in ORDERS.items() for mistake in order_mistakes(repository, name, order)]
    mistakes += [mistake for name in WITHOUT_CIRCLES for mistake in circle_mistakes(repository, name)]
    for mistake in dict.fromkeys(mistakes):
        print(mistake, file=sys.stderr)
    return 1 if mistakes else 0


if __name__ == "__main__":
    sys.exit(main())
