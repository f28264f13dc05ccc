"""The lnet programs as functions. `man 7 lnet-languages` has a worked example.

    lnet.build(roads, crashes, snap=20).kfunc(r_max=500, sim=99).table("kfunc")

dir(lnet) lists the tools, and help(lnet.kfunc) gives the arguments of one.
"""

from typing import Any, Callable

from . import _programs, _result
from ._programs import DataError, Error, LnetWarning, NotInstalled, UsageError
from ._result import Picture, Result, load

__all__ = [
    "DataError", "Error", "LnetWarning", "NotInstalled", "Picture", "Result", "UsageError", "load",
]


def __getattr__(name: str) -> Callable[..., Any]:
    if name.startswith("_") or not _programs.is_tool(name):
        raise AttributeError(f"module 'lnet' has no attribute {name!r}")
    return _result.function_of(name)


def __dir__() -> list[str]:
    return __all__ + _programs.tool_names()
