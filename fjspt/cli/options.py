"""What the commands' options have in common, and groups of options that arrive as one object."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer


def one_of(names: Sequence[str], *flags: str, help: str, panel: str | None = None) -> Any:
    """An option that takes one of these names."""

    def parse(value: str) -> str:
        if value not in names:
            raise typer.BadParameter(f"{value!r} is not one of {', '.join(names)}.")
        return value

    return typer.Option(*flags, parser=parse, metavar="NAME", help=help, rich_help_panel=panel)


def file_option(*flags: str, help: str, panel: str | None = None, metavar: str = "FILE") -> Any:
    # The library says better than the parser why a file cannot be read or written.
    return typer.Option(*flags, metavar=metavar, readable=False, help=help, rich_help_panel=panel)


def with_option_groups(command: Callable[..., Any]) -> Callable[..., Any]:
    """Offer each field of a parameter that is a dataclass as an option of its own. Such groups may hold groups."""

    @functools.wraps(command)
    def flat(**values: Any) -> Any:
        return _call(command, values)

    parameters = [member.replace(kind=inspect.Parameter.KEYWORD_ONLY) for member in _members(command)]
    flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat


@functools.cache
def _parameters(target: Any) -> list[inspect.Parameter]:
    return list(inspect.signature(target).parameters.values())


def _members(target: Any) -> Iterator[inspect.Parameter]:
    for each in _parameters(target):
        yield from _members(each.annotation) if _is_group(each) else [each]


def _call(target: Any, values: Mapping[str, Any]) -> Any:
    own = _parameters(target)
    return target(
        **{each.name: _call(each.annotation, values) if _is_group(each) else values[each.name] for each in own}
    )


def _is_group(parameter: inspect.Parameter) -> bool:
    return dataclasses.is_dataclass(parameter.annotation)


InstanceFile = Annotated[
    Path,
    typer.Argument(metavar="SHOP", readable=False, help="The shop: a workbook, CSV, JSON or a benchmark's text file."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of words.")]
Seed = Annotated[
    int, typer.Option(metavar="N", min=0, help="Fixes the random choices; another seed gives another try.")
]
Threads = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="How many of the processor's cores to use. Default: all.")
]
