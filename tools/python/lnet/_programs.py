"""Finds and runs the programs, and turns what they say into exceptions and warnings."""

import contextlib
import functools
import json
import keyword
import os
import re
import shutil
import signal
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

Description = dict[str, Any]

NEWS_STATUS = 3  # what lnet-hotspots can be asked to exit with


class Error(Exception):
    """A program failed."""


class DataError(Error):
    """The data are bad, or a file could not be read or written."""


class UsageError(Error, ValueError):
    """The arguments are bad."""


class NotInstalled(Error):
    """The programs are not on the PATH."""


class LnetWarning(UserWarning):
    """A caveat from a program."""


def folder() -> Path:
    found = shutil.which("lnet-build")
    if found is None:
        raise NotInstalled(
            "lnet's programs are not on the PATH. Install its .deb, or run tools/setup in its "
            "source and add the folder build/bin to os.environ['PATH']"
        )
    return Path(found).parent


def path_of(tool: str) -> Path:
    return folder() / ("lnet-" + tool.replace("_", "-"))


def is_tool(name: str) -> bool:
    return name.isidentifier() and path_of(name).is_file()


def tool_names() -> list[str]:
    with contextlib.suppress(NotInstalled):
        return sorted(path.name[5:].replace("-", "_") for path in folder().glob("lnet-*"))
    return []


def argument_name(flag: str) -> str:
    name = flag.lstrip("-").replace("-", "_").lower()
    return name + "_" if keyword.iskeyword(name) else name


@functools.cache
def describe(tool: str) -> Description:
    """Its `options` are by their names as arguments."""
    found: Description = json.loads(subprocess.check_output([path_of(tool), "--describe"]))
    found["options"] = {
        argument_name(option["flag"]): option
        for option in found["options"]
        if option["flag"] not in ("--help", "--version", "--describe")
    }
    return found


def in_our_terms(text: str, tool: str) -> str:
    """With the tool's flags named as arguments."""
    def rename(flag: re.Match[str]) -> str:
        name = "output" if flag[0] == "-o" else argument_name(flag[0])
        return f"`{name}`" if name in describe(tool)["options"] else flag[0]

    return re.sub(r"(?<![\w'/-])(--[a-z][a-z-]*|-o\b)", rename, text)


def run(tool: str, words: list[str], stdin: Path, scratch: Path) -> tuple[bytes, int]:
    """What the program prints, and its exit status. Its notes go to standard error as they come."""
    messages: list[str] = []

    def show_note() -> None:
        if messages and ": warning: " not in messages[-1][:40]:
            print(messages.pop(), file=sys.stderr)

    # In a session of its own, it can be ended together with any program that it starts.
    with stdin.open("rb") as given, (scratch / ".printed").open("wb") as printed, subprocess.Popen(
        [path_of(tool), *words], stdin=given, stdout=printed, stderr=subprocess.PIPE,
        encoding="utf-8", errors="replace", start_new_session=True,
    ) as child:
        try:
            for line in child.stderr or ():
                line = in_our_terms(line.rstrip("\n").replace(f"{scratch}/", ""), tool)
                if messages and not line.startswith("lnet-"):
                    messages[-1] += "" if line.startswith("Try 'lnet-") else "\n" + line
                    continue
                show_note()
                messages.append(line)
                if ": at this pace, " in line:  # any other line may prove to be the error
                    show_note()
            status = child.wait()
        finally:
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGTERM)
                child.wait()
    failure = None
    if status < 0 or (status not in (0, NEWS_STATUS) and not messages):
        failure = Error(f"{path_of(tool).name} was ended, with status {status}")
    elif status not in (0, NEWS_STATUS):
        failure = (UsageError if status == 2 else DataError)(messages.pop())
    show_note()
    for message in messages:
        warnings.warn(message.replace("warning: ", "", 1), LnetWarning, stacklevel=3)
    if failure is not None:
        raise failure
    return (scratch / ".printed").read_bytes(), status
