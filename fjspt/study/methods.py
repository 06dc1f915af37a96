"""The methods that a study can compare: ours, the paper's variants, parameter sets and users' functions."""

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import msgspec

from fjspt import __version__, settings
from fjspt.errors import InputError
from fjspt.instances.checks import label, listed, shown, suggestion
from fjspt.instances.generator import generate
from fjspt.settings import SearchSettings, paper_budget
from fjspt.study.fingerprint import fingerprint
from fjspt.study.records import Conditions, InstanceEntry, MethodEntry, storable

if TYPE_CHECKING:
    from fjspt.solver.options import Options

_VARIANTS = {
    "qd": {"local_search": False, "learning": False},
    "v-qd": {"archive": False},
    "v-q": {"learning": False},
    "v-ls": {"local_search": False},
}
METHODS = (*settings.METHODS, *_VARIANTS, "taguchi")

_SETTING_TYPES = {field.name: field.type for field in dataclasses.fields(SearchSettings)}
_OPTION_TYPES = {**_SETTING_TYPES, "evaluations": int, "time_limit": float, "formulation": str, "critical_path": str}
_KEYWORDS = ("seed", "evaluations", "time_limit", "objective", "threads")

Function = Callable[..., Any]
Methods = str | Iterable[str | Function] | Mapping[str, str | Function]


class Method(NamedTuple):
    entry: MethodEntry
    function: Function | None = None


def resolve(methods: Methods) -> list[Method]:
    """Every method meant, once, in the order given."""
    found: dict[str, Method] = {}
    for name, given in _named(methods):
        for method in _parse(storable(given), name) if isinstance(given, str) else [_own(given, name)]:
            if found.setdefault(method.entry.name, method) != method:
                raise InputError(f"two different methods are named {shown(method.entry.name)}")
    if not found:
        raise InputError(f"a study needs at least one method; choose from {', '.join(METHODS)}")
    return list(found.values())


def solve_options(method: MethodEntry) -> dict[str, Any]:
    """The keywords of `solve` that make one of our methods."""
    chosen: dict[str, Any] = {name: value for name, value in method.options.items() if name in _SETTING_TYPES}
    others = {name: value for name, value in method.options.items() if name not in chosen}
    return {"method": method.solver, "settings": SearchSettings(**chosen), **others}


def checked(**keywords: Any) -> "Options":
    """Refuses what `solve` would refuse for any shop. A shop that is too large fails only its own runs."""
    from fjspt.solver import check_options

    return check_options(generate(1, 1, 1), **keywords)


def budget(conditions: Conditions, instance: InstanceEntry, method: MethodEntry) -> dict[str, Any]:
    """A run's `evaluations` and `time_limit`: the method's own, else the study's, else the paper's."""
    evaluations, time_limit = method.options.get("evaluations"), method.options.get("time_limit")
    if evaluations is None and time_limit is None:
        evaluations, time_limit = conditions.evaluations, conditions.time_limit
    if evaluations is None and time_limit is None:
        evaluations = paper_budget(instance.operations, instance.machines)
    return {"evaluations": None if method.solver == "exact" else evaluations, "time_limit": time_limit}


def keywords_of(function: Function) -> tuple[str, ...]:
    """Those of a run's options that a user's function takes."""
    parameters = inspect.signature(function).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return _KEYWORDS
    return tuple(name for name in _KEYWORDS if name in parameters)


def _named(methods: Methods) -> list[tuple[str | None, Any]]:
    if isinstance(methods, Mapping):
        return [(storable(label(name, "a method's name")), given) for name, given in methods.items()]
    if isinstance(methods, str):
        methods = [part for part in methods.split(",") if part.strip()]
    return [(None, given) for given in listed(methods, "methods")]


def _own(function: Any, name: str | None) -> Method:
    if not callable(function):
        raise InputError(f"a method must be a name or a function, not {shown(function)}")
    name = name or getattr(function, "__name__", "")
    if not name or name == "<lambda>":
        raise InputError("this function has no name; give the methods as a dict from names to methods")
    try:
        inspect.signature(function).bind(None, **dict.fromkeys(keywords_of(function)))
    except (TypeError, ValueError) as error:
        cause = f"it must take the shop, and may take {', '.join(_KEYWORDS)} by name ({error})"
        raise InputError(cause, place=f"method {shown(name)}") from None
    return Method(MethodEntry(name=name, code=fingerprint(function), release=__version__), function)


def _parse(text: str, name: str | None) -> list[Method]:
    """`[NAME=]METHOD[:OPTION=VALUE]...`"""
    head, *pairs = (part.strip() for part in text.split(":"))
    alias, _, base = (part.strip() for part in head.rpartition("="))
    base = base.lower()
    if base not in METHODS:
        hint = suggestion(base, METHODS) or f"; choose from {', '.join(METHODS)}"
        raise InputError(f"there is no method {shown(base)}{hint}")
    name = name or alias or ":".join([base, *pairs])
    try:
        options = _options(pairs)
        if base == "taguchi":
            return [_ours(f"{name}-{n:02}", "qqd", row, options) for n, row in enumerate(_taguchi_rows(), 1)]
        return [_ours(name, "qqd" if base in _VARIANTS else base, _VARIANTS.get(base, {}), options)]
    except InputError as error:
        raise InputError(error.cause, place=f"method {shown(text.strip())}") from None


def _options(pairs: list[str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for pair in pairs:
        key, _, text = (part.strip() for part in pair.partition("="))
        key = key.replace("-", "_")
        if key not in _OPTION_TYPES:
            hint = suggestion(key, _OPTION_TYPES) or f"; choose from {', '.join(_OPTION_TYPES)}"
            raise InputError(f"there is no option {shown(key)}{hint}")
        if key in options:
            raise InputError(f"{key} is given twice")
        try:
            options[key] = msgspec.convert(f"0{text}" if text[:1] == "." else text, _OPTION_TYPES[key], strict=False)
        except msgspec.ValidationError:
            options[key] = text  # the solver's checks say what it should have been
    return options


def _ours(name: str, solver: str, fixed: Mapping[str, Any], given: Mapping[str, Any]) -> Method:
    if both := sorted(fixed.keys() & given.keys()):
        raise InputError(f"this method sets {both[0]} itself")
    entry = MethodEntry(name=name, solver=solver, options={**fixed, **given}, release=__version__)
    checked(**solve_options(entry))
    return Method(entry)


def _taguchi_rows() -> Iterator[dict[str, float]]:
    """The orthogonal array L16(4^4) over the paper's levels: its columns are a, b, a + b and 2a + b in GF(4)."""
    twice = (0, 2, 3, 1)
    for a, b in product(range(4), repeat=2):
        yield {
            "batch": (40, 60, 80, 100)[a],
            "alpha": (0.1, 0.2, 0.3, 0.4)[b],
            "gamma": (0.6, 0.7, 0.8, 0.9)[a ^ b],
            "epsilon": (0.8, 0.85, 0.9, 0.95)[twice[a] ^ b],
        }
