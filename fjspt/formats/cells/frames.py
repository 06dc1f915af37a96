"""pandas DataFrames in place of a file. Whoever holds one has imported pandas, so this module does not."""

import os
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from fjspt.errors import InputError
from fjspt.files import PathLike
from fjspt.instances.checks import shown

if TYPE_CHECKING:
    from pandas import DataFrame

PathOrFrames: TypeAlias = Union[PathLike, "DataFrame", Mapping[str, "DataFrame"]]


@dataclass(frozen=True, eq=False)
class Frames(os.PathLike[str]):
    """It stands where a workbook's path would, and its path is only a name for messages.

    A lone frame has no title. Text that is one of the `names` is taken exactly as it stands.
    """

    role: str
    by_title: Mapping[str | None, Any]
    names: frozenset[str]

    def __fspath__(self) -> str:
        return f"{self.role} DataFrame"

    def __repr__(self) -> str:
        return "a DataFrame"


def stand_in(given: Any, role: str, names: Collection[str] = ()) -> Any:
    """Frames for a DataFrame or a dict of them, also within a list. Anything else stays as it is."""
    if _is_frame(given):
        return Frames(role, {None: given}, frozenset(names))
    if isinstance(given, list | tuple):
        return [stand_in(each, f"{role} {n}") for n, each in enumerate(given, 1)]
    if not (isinstance(given, Mapping) and any(map(_is_frame, given.values()))):
        return given
    for title, frame in given.items():
        if not isinstance(title, str):
            raise InputError(f"the keys of a dict of DataFrames are names of sheets, so text, not {shown(title)}")
        if not _is_frame(frame):
            raise InputError(f"the sheet {shown(title)} must be a DataFrame like the others, not {shown(frame)}")
    return Frames(role, given, frozenset(names))


def _is_frame(given: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.DataFrame | pandas.Series)
