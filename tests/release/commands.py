"""The command line as a program sees it: the flags, the exit codes and the keys of --json."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest import mock

import typer

import fjspt
from fjspt.cli import run
from release import cases

_NUMBERS = ["0", "1", "2", "100", "1000000", "0.5"]
_FAULTS = {"a fault": fjspt.InternalError("two checks disagree"), "Ctrl-C": KeyboardInterrupt()}
_INPUTS = {
    "shop.fjs": "2 2\n2  1 1 12  2 1 9 2 5\n1  1 2 8\n",
    "shared.txt": "2 2\n2  1 1 12  2 1 2 9\n1  1 2 8\n",
    "shop.jsp": "2 2\n1 5  0 6\n0 3  1 4\n",
    "shop.csv": "job,operation,Lathe,Mill,Note\nShaft,1,1:30,9999,new\n",
    "travel.txt": "0 1 2\n1 0 4\n2 6 0\n",
    "late.csv": "job,operation,machine,start\nShaft,1,Fast,0\n",
    "counted.txt": "0 0 0 0\n",
}

# Every solve ends with a proof or after its evaluations. The lines run in order, in one folder. The values that only
# a reader checks, and not the parser, are here as well.
LINES = [
    "--version",
    "--help",
    "",
    "nonsense",
    "info full.json --json",
    "info missing.json",
    "info full.json --nonsense",
    "info full.json --format json",
    "info full.xlsx --format xlsx --sheet Operations",
    "info shop.fjs --format fjs --first-machine 1",
    "info shared.txt --format shared-time",
    "info shop.jsp --format jsp --first-machine 0",
    *(f"info shop.fjs --transport travel.txt --depot {row}" for row in ("first", "last", "none")),
    *(
        f"info shop.csv --format csv --ignore-columns Note --encoding cp1252 {rest}"
        for rest in (
            "--cannot 9999 --time-unit seconds --decimal point",
            "--cannot none --time-unit minutes --decimal comma",
            "--cannot 9999 --time-unit hours",
            "--cannot 9999 --time-unit days",
        )
    ),
    "generate --jobs 2 --machines 2 -o random.json",
    "convert simple.json -o model.lp",
    "convert simple.json -o model.mps",
    "convert full.json --schedule plan.json -o plan.xlsx",
    "convert simple.json --schedule counted.txt --count-from 0 --columns job,operation,machine,start -o counted.json",
    "solve full.json --method qqd --evaluations 200 --start-from plan.json --deadline 70 --json",
    "solve simple.json --time-limit 600 --threads 1 --json",
    "solve simple.json --method exact --time-limit 600 --json",
    "solve simple.json --method qqd-plus --evaluations 200 --threads 1 --deadline 1 --json",
    "audit full.json plan.json --json",
    "audit full.json plan.xlsx --no-cross-check --json",
    "audit simple.json late.csv --deadline 1 --json",
    "tradeoff simple.json --points 3 --time-limit 600 --threads 1 --json",
    "tradeoff simple.json --deadline 1 --time-limit 600 --threads 1 --json",
    "study run simple.json --methods nonsense --seeds 1 --out study",
    "generate --jobs 100 --machines 10 -o too-large.json",
    "study run too-large.json --methods exact --seeds 1 --out study",
    "study run simple.json --methods qqd --seeds 1 --out study",
    "study report nowhere",
]


def call(line):
    """The exit code and the standard output of a command."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
        return int(run(line.split())), out.getvalue()


def outcomes(lines):
    """The exit code of each line, and the keys of its JSON. This fills the working folder."""
    for name, text in _INPUTS.items():
        Path(name).write_text(text, encoding="ascii")
    for name in ("full.json", "full.xlsx", "simple.json"):
        fjspt.write(cases.SHOPS[Path(name).stem], name)
    fjspt.write_schedule(cases.BEST.schedule, "plan.json", cases.FULL)
    found = {}
    for line in lines:
        code, out = call(line)
        found[line] = {"exit code": code}
        if "--json" in line and out:
            found[line]["keys"] = sorted(set(keys(json.loads(out))))
    return found


def fault_codes():
    """The exit codes that no input brings about."""
    found = {}
    for name, fault in _FAULTS.items():
        with mock.patch.object(fjspt, "read", side_effect=fault):
            found[name] = call("convert shop.json -o never.json")[0]
    return found


def keys(value, path=""):
    """The path to every key of a document, as in `points[].energy.total`."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}".removeprefix(".")
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def root_command():
    """The parser's tree of commands, caught as the program builds it."""
    with mock.patch.object(typer.main, "get_command", wraps=typer.main.get_command) as build:
        call("--version")
    return typer.main.get_command(*build.call_args.args)


def flags(command, words=None, path="fjspt", parent=None):
    """Each command's arguments by position, and its options under each of their spellings.

    `takes` lists those of `words` that the parser accepts. Without `words`, it lists a few numbers and the words of
    the help, for a parameter that refuses other text.
    """
    context = command.context_class(command, parent=parent, **command.context_settings)
    own, required, position = {}, [], 0
    for parameter in command.get_params(context):
        names = [*parameter.opts, *parameter.secondary_opts]
        if parameter.param_type_name == "argument":
            position += 1
            names = [f"argument {position}"]
        for name in names:
            others = [other for other in names if other != name]
            own[name] = _parameter(parameter, context, words) | ({"same as": others} if others else {})
        required += names if parameter.required else []
    found = {path: {"parameters": own, "required": required}}
    for name, below in getattr(command, "commands", {}).items():
        found |= flags(below, words, f"{path} {name}", context)
    return found


def _parameter(parameter, context, words):
    def takes(word):
        with suppress(typer.BadParameter):
            parameter.process_value(context, [word] if repeats else word)
            return True
        return False

    switch, repeats = getattr(parameter, "is_flag", False), parameter.multiple or parameter.nargs == -1
    found = {"kind": "switch" if switch else "value"}
    if repeats:
        found["repeats"] = True
    if not parameter.required:
        found["default"] = bool(parameter.default) if switch else parameter.default
    if not switch and (words or not takes("nonsense")):
        tried = words or dict.fromkeys([*re.findall(r"[a-z][\w-]*", parameter.help or ""), *_NUMBERS])
        found["takes"] = list(filter(takes, tried))
    return found
