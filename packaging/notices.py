#!/usr/bin/env python3
"""Lists the libraries in the programs for Windows, macOS and Linux, with their licences.

`notices.py list` prints assets/libraries.tsv, which the About page shows.
`notices.py texts` prints each library's licence files, for NOTICES.txt in a package.
"""

import json
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
TARGETS = ["x86_64-pc-windows-gnu", "aarch64-apple-darwin", "x86_64-unknown-linux-gnu"]
LICENCE_FILES = ("licen", "copying", "notice", "unlicense", "ofl", "ufl")


@dataclass(frozen=True, order=True)
class Library:
    name: str
    licence: str
    folder: Path


TYPEFACE = Library("Inter (typeface)", "OFL-1.1", ROOT / "assets" / "fonts")


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries() -> list[Library]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    packages = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    crates = sorted(
        Library(package["name"], tidy(package["license"] or "see its files"), Path(package["manifest_path"]).parent)
        for package in packages
        if package["source"] and (package["name"], f"v{package['version']}") in linked
    )
    return [*crates, TYPEFACE]


def tidy(licence: str) -> str:
    """One spelling for each choice of licences."""
    licence = licence.replace(" / ", "/").replace("/", " OR ")
    return licence if " AND " in licence else " OR ".join(sorted(licence.split(" OR ")))


def print_list() -> None:
    names: defaultdict[str, set[str]] = defaultdict(set)
    for library in libraries():
        names[library.licence].add(library.name)
    for licence in sorted(names, key=lambda licence: (-len(names[licence]), licence)):
        print(f"{licence}\t{', '.join(sorted(names[licence]))}")


def print_texts() -> None:
    """Each text once, under the libraries that carry it. A library without a file is listed by its licence's name."""
    carriers: defaultdict[str, set[str]] = defaultdict(set)
    for library in libraries():
        files = [path for path in library.folder.rglob("*") if path.is_file() and is_licence(path)]
        texts = [path.read_text(encoding="utf-8", errors="replace").strip() for path in sorted(files)]
        for text in texts or [f"Licensed under {library.licence}."]:
            carriers[text].add(library.name)
    for text, names in carriers.items():
        print("=" * 80, ", ".join(sorted(names)), "-" * 80, text, "", sep="\n")


def is_licence(path: Path) -> bool:
    return path.suffix != ".rs" and any(word in path.name.lower() for word in LICENCE_FILES)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["list"]:
            print_list()
        case ["texts"]:
            print_texts()
        case _:
            sys.exit(__doc__)
