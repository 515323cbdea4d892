#!/usr/bin/env python3
"""Fails if files or folders of src/ import each other in a circle, and names the circle."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "src"
# Some files of the importer need each other, so it counts as one.
TANGLED = ("import",)

Module = tuple[str, ...]
Graph = dict[Module, set[Module]]


def module_of(file: Path) -> Module:
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


CODE = {module_of(file): re.sub(r"//.*", "", file.read_text(encoding="utf-8")) for file in SOURCE.rglob("*.rs")}


def expanded(tree: str) -> Iterator[str]:
    """Turns `a::{b, c::{d}}` into `a::b` and `a::c::d`."""
    start, brace, rest = tree.strip().partition("{")
    if not brace:
        yield from [start] if start else []
        return
    for branch in re.findall(r"(?:[^,{}]|\{[^{}]*\})+", rest.removesuffix("}")):
        yield from (start + path for path in expanded(branch))


def paths_after(keyword: str, module: Module) -> list[str]:
    trees = re.findall(rf"^\s*{keyword} ([^;]+);", CODE[module], re.MULTILINE)
    return [path for tree in trees for path in expanded(tree)]


def defines(module: Module, name: str) -> bool:
    return re.search(rf"\b(fn|struct|enum|type|const|trait) {name}\b", CODE[module]) is not None


def home(module: Module, path: str) -> Module | None:
    """The module that defines what a path in `module` names, or None if another crate does."""
    names = path.split("::")
    if names[0] == "crate":
        module, names = (), names[1:]
    elif names[0] != "super" and (*module, names[0]) not in CODE:
        return None
    while names and (names[0] == "super" or (*module, names[0]) in CODE):
        module, names = (module[:-1] if names[0] == "super" else (*module, names[0])), names[1:]
    for offered in paths_after(r"pub\S* use", module) if names else []:
        found = home(module, offered.replace("*", names[0])) if offered.endswith(("*", f"::{names[0]}")) else None
        if found and (not offered.endswith("*") or defines(found, names[0])):
            return found
    return module


def needs(module: Module) -> set[Module]:
    inline = re.findall(r"(?<!use )\b(?:super|crate)(?:::\w+)+", CODE[module])
    return {found for path in paths_after("use", module) + inline if (found := home(module, path))}


def grouped(graph: Graph, depth: int) -> Graph:
    """The graph between the folders and files that lie so deep."""

    def group(module: Module) -> Module:
        return TANGLED if module[:1] == TANGLED else module[:depth]

    groups: Graph = {}
    for module, needed in graph.items():
        groups.setdefault(group(module), set()).update(group(other) for other in needed)
    return {own: needed - {own} for own, needed in groups.items()}


def main() -> None:
    graph = {module: needs(module) for module in CODE}
    for depth in (1, max(map(len, graph))):
        try:
            TopologicalSorter(grouped(graph, depth)).prepare()
        except CycleError as error:
            sys.exit("These import each other in a circle: " + " <- ".join("/".join(part) for part in error.args[1]))


if __name__ == "__main__":
    main()
