"""The function of each tool, and what it returns."""

import base64
import functools
import html
import inspect
import json
import os
import shutil
import tempfile
import textwrap
import types
from pathlib import Path
from typing import Any, Callable

from . import _programs
from ._arguments import CommandLine, Document

DOCUMENT_START = b'{"lnet":'


class Picture(bytes):
    """What lnet-plot prints. A notebook shows it."""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if self.startswith(b"\x89PNG"):
            return {"image/png": base64.b64encode(self).decode()}
        is_svg = self.startswith((b"<svg", b"<?xml"))
        return {"image/svg+xml": self.decode()} if is_svg else {}

    def __repr__(self) -> str:
        return f"<lnet.Picture of {len(self):,} bytes; to save it, give `output`>"


class Result(Document):
    """A network, its events and every result so far. Each tool is a method that gives a new one."""

    has_news = False

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_") or not _programs.is_tool(name):
            raise AttributeError(f"an lnet.Result has no attribute {name!r}")
        return types.MethodType(function_of(name), self)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_programs.tool_names()]

    @functools.cached_property
    def _outline(self) -> Any:
        return json.loads(self.export(format="outline"))

    @property
    def _step(self) -> Any:
        return (self._outline["history"] or [{}])[-1]

    def tables(self) -> dict[str, list[str]]:
        """The names of the tables, each with those of its columns."""
        return dict(self._outline["tables"])

    def table(self, name: str, *, geometry: bool = True, **flags: Any) -> Any:
        """A DataFrame or, if it has a place on the map, a GeoDataFrame. The flags are export's."""
        from ._frames import decode
        text = self.export(name, format="columns", **flags)
        return decode(text, self._originals.get(name, {}), geometry)

    def summary(self, name: str | None = None) -> dict[str, Any]:
        """The summary of the named result, or of the last."""
        summaries = self._outline["summary"]
        name = name or self._step.get("result", "")
        if name not in summaries:
            raise KeyError(f"there is no result {name!r}; there are: {', '.join(summaries)}")
        return dict(summaries[name])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the document, whole or not at all, for the programs or for lnet.load."""
        target = Path(path).expanduser().resolve()
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            target.write_bytes(self._text)
            return
        with tempfile.TemporaryDirectory(prefix=".lnet-", dir=target.parent) as folder:
            staged = Path(folder, target.name)
            staged.write_bytes(self._text)
            if target.exists():
                shutil.copymode(target, staged)
            staged.replace(target)

    def __repr__(self) -> str:
        """What the last tool would say on a terminal."""
        paragraphs = list(self._step.get("report", ["An lnet document."]))
        if caveats := self._outline["summary"].get(self._step.get("result"), {}).get("warnings"):
            paragraphs.append("\n- ".join(["Caveats:", *caveats]))
        text = "\n\n".join(paragraphs)
        if tool := self._step.get("tool"):
            text = _programs.in_our_terms(text, tool.removeprefix("lnet-"))
        return "\n".join(line if line.startswith(" ") else
                         textwrap.fill(line, 78, break_on_hyphens=False, break_long_words=False)
                         for line in text.split("\n"))

    def _repr_html_(self) -> str:
        words = f"<pre>{html.escape(repr(self))}</pre>"
        try:
            picture = base64.b64encode(self.plot(format="png", quiet=True)).decode()
        except _programs.Error:  # some results have no picture
            return words
        return f'{words}<img alt="A picture of the result" src="data:image/png;base64,{picture}">'


def load(path: str | os.PathLike[str]) -> Result:
    """A saved document."""
    return Result(Path(path).expanduser().read_bytes())


def _outcome(tool: str, printed: bytes, flags: dict[str, Any], line: CommandLine) -> Any:
    if flags.get("output") not in (None, "-"):
        path = Path(flags["output"]).expanduser()
        if not path.is_file() or tool in ("plot", "export"):
            return None
        printed = path.read_bytes()
    if tool not in ("plot", "export"):  # so that a report calls a frame by its argument's name
        printed = printed.replace(os.fsencode(line.scratch) + b"/", b"")
    if printed.startswith(DOCUMENT_START):
        return Result(printed, line.originals)
    if flags.get("summary"):
        return json.loads(printed)
    if tool == "plot":
        return Picture(printed)
    return printed if flags.get("format") in ("gpkg", "fgb") else printed.decode()


def _help(tool: str) -> str:
    described = _programs.describe(tool)
    lines = [textwrap.fill(described["about"]), ""]
    for option in [*described["arguments"], *described["options"].values()]:
        entry = f"{_programs.argument_name(option['flag'])} ({option['value'] or 'True or False'})"
        lines.append(textwrap.fill(f"{entry}: {option['help']}", subsequent_indent="    "))
    return _programs.in_our_terms("\n".join([*lines, "", f"See {described['name']}(1)."]), tool)


@functools.cache
def function_of(tool: str) -> Callable[..., Any]:
    def function(*inputs: Any, **flags: Any) -> Any:
        with tempfile.TemporaryDirectory(prefix="lnet-") as scratch:
            line = CommandLine(tool, inputs, flags, Path(scratch))
            printed, status = _programs.run(tool, line.words, line.stdin, Path(scratch))
        outcome = _outcome(tool, printed, flags, line)
        if isinstance(outcome, Result):
            outcome.has_news = status == _programs.NEWS_STATUS
        return outcome

    parameter = inspect.Parameter
    signature = [parameter("inputs", parameter.VAR_POSITIONAL)] + [
        parameter(name, parameter.KEYWORD_ONLY, default=option["default"])
        for name, option in _programs.describe(tool)["options"].items()
    ]
    function.__dict__["__signature__"] = inspect.Signature(signature)
    function.__name__ = function.__qualname__ = tool
    function.__module__ = "lnet"
    function.__doc__ = _help(tool)
    return function
