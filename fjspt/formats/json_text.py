"""Strict JSON in, readable JSON out, and the checks that both kinds of document share."""

import json
import math
import re
from collections.abc import Collection, Mapping
from typing import Any, NoReturn

from fjspt.errors import InputError
from fjspt.instances.checks import shown, suggestion

VERSION = 2
"""The newest that can be read. A file is written as version 1 unless it has one of the keys that came later."""

INSTANCE_FORMAT = "fjspt-instance"
SCHEDULE_FORMAT = "fjspt-schedule"
MAX_NESTING = 32

_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_TOKEN = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*:)?|[{}\[\]]|NaN|-?Infinity|-?\d[\d.eE+-]*')


def parse(text: str) -> Any:
    """The document. The quick parser only learns that something is wrong; a slow scan then finds the place."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_refuse)
        if _SURROGATE.search(text):
            json.dumps(document, ensure_ascii=False).encode()  # fails on half a pair
        return document
    except json.JSONDecodeError as error:
        raise InputError(_explain(error), place=f"line {error.lineno}, column {error.colno}") from None
    except (ValueError, RecursionError):
        refuse_flaw(text)


def _refuse(constant: str) -> NoReturn:
    raise ValueError(constant)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a repeated key")
    return members


def _explain(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON ends too early; the file seems cut off"
    if rest[0] in "]}," and (before.endswith(",") or "trailing comma" in error.msg):
        return "not valid JSON: remove the comma before the closing bracket"
    if rest.startswith(("//", "/*", "#")):
        return "not valid JSON: it cannot hold comments"
    return f"not valid JSON: {error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {shown(rest[:20])}"


def refuse_flaw(text: str) -> NoReturn:
    """Name the first repeated key, broken escape, number that is not finite, or level of nesting past the limit."""
    levels: list[set[str]] = []
    for token in _TOKEN.finditer(text):
        word, cause = token[0], None
        if word in ("{", "["):
            levels.append(set())
            if len(levels) > MAX_NESTING:
                cause = f"the JSON is nested deeper than the limit of {MAX_NESTING} levels"
        elif word in ("}", "]"):
            levels.pop()
        elif token[1] and _SURROGATE.search(word) and re.search("[\ud800-\udfff]", json.loads(token[1])):
            cause = f"{word[:40]} holds an escape that is no character"
        elif token[2]:
            key = json.loads(token[1])
            if key in levels[-1]:
                cause = f"the key {shown(key)} appears twice in one object"
            levels[-1].add(key)
        elif not token[1] and (len(word) > 4000 or not math.isfinite(float(word))):
            cause = f"{word[:20]} is not a finite number"
        if cause:
            at = token.start()
            line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
            raise InputError(cause, place=f"line {line}, column {column}")
    raise InputError("the JSON is nested too deeply")


def is_sound(value: Any, depth: int = 1) -> bool:
    """Whether a part that no schema describes keeps to the limit of nesting and holds only finite numbers."""
    if isinstance(value, dict | list):
        inner = value.values() if isinstance(value, dict) else value
        return depth <= MAX_NESTING and all(is_sound(item, depth + 1) for item in inner)
    return not isinstance(value, int | float) or abs(value) < 1.7e308


def fields(value: Any, required: Collection[str], optional: Collection[str] = ()) -> Mapping[str, Any]:
    """An object with just these keys. An optional key that is null counts as absent."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected an object with {', '.join(required or optional)}, not {shown(value)}")
    for key in value:
        if key not in required and key not in optional:
            known = [*required, *optional]
            hint = suggestion(str(key), known) or f"; the keys here are {', '.join(known)}"
            raise InputError(f"unknown key {shown(key)}{hint}")
    for key in required:
        if key not in value:
            raise InputError(f"the key {key!r} is missing")
    return {key: item for key, item in value.items() if item is not None or key in required}


def check_kind(document: Any, expected: str, *, latest: int = VERSION) -> None:
    """Refuse a document of another kind, or of a version that is newer than this program."""
    if not isinstance(document, Mapping):
        raise InputError(f"expected a JSON object in the format {expected}, not {shown(document)}")
    stated = document.get("format")
    if stated is None and ("operations" in document) != ("jobs" in document):
        stated = SCHEDULE_FORMAT if "operations" in document else INSTANCE_FORMAT
    if stated not in (None, expected):
        if stated == SCHEDULE_FORMAT:
            raise InputError("this is a schedule, but a shop (an instance file) is needed here")
        if stated == INSTANCE_FORMAT:
            raise InputError("this is a shop (an instance file), but a schedule is needed here")
        raise InputError(f"expected {expected!r}, not {shown(stated)}", place="format")
    version = document.get("version", latest)
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(f"expected a whole number from 1, not {shown(version)}", place="version")
    check_version(version, latest=latest)


def check_version(version: float, *, latest: int = VERSION) -> None:
    if version > latest:
        cause = f"the file has version {shown(version)}, and this fjspt reads up to {latest}; upgrade fjspt"
        raise InputError(cause, place="version")


def dumps(document: Mapping[str, Any]) -> str:
    """A line for each key, and for each entry of a list of objects."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode

    def member(key: str, value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return f" {encode(key)}: [\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        return f" {encode(key)}: {encode(value)}"

    return "{\n" + ",\n".join(member(key, value) for key, value in document.items()) + "\n}\n"
