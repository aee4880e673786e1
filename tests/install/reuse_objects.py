"""A compiler launcher that spares each install route a full compile of the library.

It copies the object from the main build where the command, the sources and all of the project's
headers are the same, which is where the compiler would repeat itself. Otherwise it compiles.
"""

import filecmp
import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

MAIN = Path(os.environ["MIDBF_SOURCE"])
COMMANDS = Path(os.environ["MIDBF_BUILD"], "compile_commands.json")


def value(command, flag):
    return command[command.index(flag) + 1]


def essence(command, root):
    """The command without files, warnings, debug information and the place of the source tree."""
    files = {"-c", "-o", "-MT", "-MF"}
    return [
        word.replace(str(root), "")
        for before, word in zip(["", *command], command, strict=False)
        if not (word.startswith("-W") or word in ("-MD", "-g") or {word, before} & files)
    ]


def sources(command):
    """The members of a unity file, or else the file itself."""
    file = Path(value(command, "-c"))
    if file.parent.name != "Unity":
        return [file]
    return [Path(name) for name in re.findall(r'#include "(.*)"', file.read_text())]


def same_files(root, names):
    headers = [h for top in ("include", "src", "capi") for h in (MAIN / top).rglob("*.h*")]
    names = [*names, *(header.relative_to(MAIN) for header in headers)]
    return len(filecmp.cmpfiles(MAIN, root, names, shallow=False)[0]) == len(names)


def finished_object(command):
    files = sources(command)
    root = next((folder for folder in files[0].parents if (folder / "capi").is_dir()), None)
    if root is None or not COMMANDS.exists():
        return None
    names = [file.relative_to(root) for file in files]
    for entry in json.loads(COMMANDS.read_text()):
        done = shlex.split(entry["command"])
        alike = essence(done, MAIN) == essence(command, root)
        if alike and sources(done) == [MAIN / name for name in names] and same_files(root, names):
            return Path(entry["directory"], value(done, "-o"))
    return None


def main(command):
    finished = finished_object(command)
    if finished is None:
        os.execvp(command[0], command)
    shutil.copyfile(finished, value(command, "-o"))
    Path(value(command, "-MF")).write_text(f"{value(command, '-MT')}: {value(command, '-c')}\n")


if __name__ == "__main__":
    main(sys.argv[1:])
