"""A call's arguments as a command line, with its data frames and results as files."""

import datetime
import difflib
import numbers
import os
from pathlib import Path
from typing import Any

from ._programs import argument_name, describe


class Document:
    """The JSON of lnet(5), with what is needed to give its tables their original types."""

    def __init__(self, text: bytes, originals: dict[str, Any] | None = None) -> None:
        self._text = text
        self._originals = originals or {}


class CommandLine:
    def __init__(self, tool: str, given: tuple[Any, ...], flags: dict[str, Any], scratch: Path):
        self.scratch = scratch
        self.stdin = Path(os.devnull)
        self.originals: dict[str, Any] = {}
        declared, options = describe(tool)["arguments"], describe(tool)["options"]
        values = list(given)
        leading = [argument for argument in declared if argument["kind"] != "file"]
        if leading and values and isinstance(values[0], Document):
            values.append(values.pop(0))
        for at, argument in enumerate(declared):
            name = argument_name(argument["flag"])
            if name in flags and name not in options:
                values.insert(at, flags.pop(name))
        self.words = [
            word for key, value in flags.items() for word in self._option(tool, key, value)
        ]
        values = [item for value in values if value is not None
                  for item in ([value] if isinstance(value, dict) else _items(value))]
        self.words.append("--")
        while leading and values and isinstance(values[0], str) and not os.path.exists(values[0]):
            self.words.append(values.pop(0))
        self.words += [self._input(value, at) for at, value in enumerate(values)]

    def _input(self, value: Any, at: int) -> str:
        if isinstance(value, Document) and self.stdin == Path(os.devnull):
            self.originals.update({name: dict(kept) for name, kept in value._originals.items()})
            self.stdin = self._file("input", value._text)
            return "-"
        if not isinstance(value, (str, os.PathLike, Document)) and not _is_frame(value):
            raise TypeError("an input must be a path, a result or a pandas data frame")
        if at == 1:
            self.originals.pop("events", None)
        return self._word(value, *(("events", "events") if at else ("roads", "edges")))

    def _option(self, tool: str, key: str, value: Any) -> list[str]:
        options = describe(tool)["options"]
        option = options.get(key, options.get(key + "_"))
        if option is None:
            near = [f"; did you mean {name!r}?" for name in difflib.get_close_matches(key, options)]
            raise TypeError(f"lnet.{tool}() has no argument {key!r}" + "".join(near[:1]))
        flag = option["flag"]
        if value is None:
            return []
        if option["kind"] == "flag":
            if value not in (True, False):
                raise TypeError(f"`{key}` must be True or False")
            return [flag] if value else []
        if isinstance(value, dict):
            words = [f"{name}={self._word(item, key)}" for name, item in value.items()]
        else:
            items = [value] if option["kind"] == "named_file" and isinstance(value, tuple) \
                else _items(value)
            words = [self._word(item, key) for item in items]
        if not option["repeated"]:
            words = [",".join(words)]
        return [part for word in words for part in ([f"{flag}={word}"] if word else [flag, ""])]

    def _word(self, value: Any, name: str, table: str = "") -> str:
        if isinstance(value, Document):
            return str(self._file(name, value._text))
        if _is_frame(value):
            from ._frames import encode  # pandas is slow to load, and paths need none of it
            originals = self.originals.setdefault(table, {}) if table else {}
            return str(self._file(name, encode(value, name, originals)))
        if isinstance(value, tuple):
            return ":".join(self._word(item, name) for item in value)
        if isinstance(value, datetime.date):
            return value.isoformat().removesuffix("T00:00:00")
        if isinstance(value, datetime.timedelta):
            value = value / datetime.timedelta(days=1)
        word = os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
        if isinstance(value, numbers.Real):
            return word.removesuffix(".0")
        return os.path.expanduser(word) if word.startswith("~/") else word

    def _file(self, name: str, content: bytes) -> Path:
        """It has the argument's name, for that is what a message will call it."""
        path, count = self.scratch / name, 1
        while path.exists():
            count += 1
            path = self.scratch / f"{name}_{count}"
        path.write_bytes(content)
        return path


def _is_frame(value: Any) -> bool:
    is_geometry = getattr(getattr(value, "dtype", 0), "name", 0) == "geometry"
    return is_geometry or hasattr(value, "set_index")


def _items(value: Any) -> list[Any]:
    is_many = hasattr(value, "__iter__") and not isinstance(value, str) and not _is_frame(value)
    return list(value) if is_many and getattr(value, "ndim", None) != 0 else [value]
