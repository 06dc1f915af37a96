"""The commands, put together."""

from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from fjspt import __version__
from fjspt.cli import terminal
from fjspt.cli.exit_code import ExitCode

_HOMES = {
    "solve": "solve",
    "replan": "replan",
    "audit": "audit",
    "tradeoff": "tradeoff",
    "info": "shops",
    "template": "shops",
    "generate": "shops",
    "convert": "shops",
    "study": "study",
}
"""Each command's module."""


class _Command(TyperCommand):
    """Plain help, in sections. Typer's help in Rich panels would double the time that `--help` takes."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            title = getattr(parameter, "rich_help_panel", None) or f"{parameter.param_type_name.capitalize()}s"
            if record := parameter.get_help_record(ctx):
                sections.setdefault(title, []).append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def _app(asked: str) -> typer.Typer:
    """With only the command that is asked for, if there is one of that name, since each takes time to load."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
        epilog="'fjspt COMMAND --help' lists a command's options.",
        callback=_fjspt,
    )
    for name in [asked] if asked in _HOMES else _HOMES:
        module = import_module(f"fjspt.cli.{_HOMES[name]}")
        if name == "study":
            app.add_typer(module.app, name=name)
        else:
            app.command(cls=_Command)(getattr(module, name))
    return app


def _say_version(asked: bool) -> None:
    if asked:
        terminal.say(f"fjspt {__version__}")
        raise typer.Exit


def _fjspt(
    version: Annotated[
        bool, typer.Option("--version", callback=_say_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Plan a job shop so that orders are on time, with the least energy or cost."""


def dispatch(arguments: Sequence[str]) -> int:
    """Run the command that the arguments name. It may return an exit code."""
    words = list(arguments) or ["--help"]
    try:
        code = typer.main.get_command(_app(words[0])).main(words, "fjspt", standalone_mode=False)
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        if message := error.format_message():
            terminal.error(f"{message.rstrip('.')} (see '{context.command_path if context else 'fjspt'} --help')")
        return ExitCode.BAD_INPUT
    if not arguments:
        return ExitCode.BAD_INPUT
    return code if isinstance(code, int) else ExitCode.DONE
