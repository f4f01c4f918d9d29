"""Prints the licences of the crates in the program, which most of them ask to have shipped with it.

The one argument is the target, such as x86_64-unknown-linux-gnu. A text that several crates share is printed once.
"""

import collections
import json
import pathlib
import re
import subprocess
import sys

# Fonts keep their licences under other names.
LICENSE_FILE = re.compile(r"^(licen[sc]e|copying|copyright|notice|unlicense)|^(ofl|ufl|hack-regular|egui-icons|.*license)\.txt$", re.I)


def cargo(*words):
    return subprocess.run(["cargo", *words, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def main(target):
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()[1:]}
    crates_by_text = collections.defaultdict(list)
    print("Tracescape is built from these crates. The source of each is at https://crates.io/crates/NAME.\n")
    for package in json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name not in linked:
            continue
        print(f"{name}: {package['license']}")
        for path in sorted(pathlib.Path(package["manifest_path"]).parent.rglob("*")):
            if path.is_file() and path.suffix != ".rs" and LICENSE_FILE.search(path.name):
                crates_by_text[path.read_text(encoding="utf-8", errors="replace").strip()].append(name)
    for text, names in crates_by_text.items():
        print(f"\n{'=' * 80}\n{', '.join(dict.fromkeys(names))}\n\n{text}")


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    main(sys.argv[1])
