"""Fits what is asked for into the plan that a folder already holds, and refuses whatever would mix unlike runs."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import NamedTuple

from msgspec.structs import asdict, replace

from fjspt.errors import InputError
from fjspt.instances.checks import shown
from fjspt.instances.objectives import objective_for
from fjspt.instances.shop import Instance
from fjspt.settings import OBJECTIVES
from fjspt.study.methods import Method
from fjspt.study.records import Conditions, InstanceEntry, Key, MethodEntry, Plan

_WAY_OUT = "or choose another folder"


class Source(NamedTuple):
    shop: Instance
    file: str | None


class Request(NamedTuple):
    conditions: Conditions
    sources: Sequence[Source]
    methods: Sequence[Method]
    seeds: Sequence[int]


class Fitted(NamedTuple):
    """The folder's new plan, and the request's shops and methods under their entries in it."""

    plan: Plan
    shops: dict[InstanceEntry, Instance]
    methods: list[Method]


def common_objective(sources: Iterable[Source], asked: str | None) -> str:
    """The objective asked for, or else the one that `solve` would choose for every shop."""
    shops: dict[str, str] = {}
    for shop, file in sources:
        try:
            shops.setdefault(objective_for(shop, asked), file or shop.name)
        except InputError as error:
            raise (error.in_file(file or shop.name) if asked in OBJECTIVES else error) from None
    if len(shops) > 1:
        each = " and ".join(f"the {objective} for {shown(name)}" for objective, name in shops.items())
        raise InputError(f"a study has one objective, but the default is {each}; choose one, as in --objective energy")
    return next(iter(shops))


def fit(request: Request, plan: Plan, done: set[Key], stored: Callable[[InstanceEntry], Instance]) -> Fitted:
    """`done` are the runs that have a result, and `stored` gives the folder's copy of a shop."""
    _check_conditions(plan.conditions, request.conditions)
    shops = _fit_shops(request.sources, plan.instances, stored)
    entries = {entry.name: entry for entry in plan.methods}
    methods = []
    for method in request.methods:
        name = method.entry.name
        earlier = entries.get(name)
        entry = replace(method.entry, stem=earlier.stem if earlier else _stem(len(entries) + 1, name))
        if earlier and any(key[1] == name for key in done):
            grows = any((shop.name, name, seed) not in done for shop in shops for seed in request.seeds)
            _check_method(earlier, entry, grows)
            entry = earlier
        entries[name] = entry
        methods.append(method._replace(entry=entry))
    grown = Plan(
        conditions=plan.conditions,
        instances=tuple(dict.fromkeys([*plan.instances, *shops])),
        methods=tuple(entries.values()),
        seeds=tuple(sorted({*plan.seeds, *request.seeds})),
    )
    return Fitted(grown, shops, methods)


def _check_conditions(earlier: Conditions, asked: Conditions) -> None:
    for name, value in asdict(earlier).items():
        if getattr(asked, name) != value:
            was, now = ("not set" if v is None else v for v in (value, getattr(asked, name)))
            raise InputError(
                f"its runs were made under other settings: {name.replace('_', ' ')} was {was} and is now {now}; "
                f"repeat the earlier setting, {_WAY_OUT}"
            )


def _check_method(earlier: MethodEntry, asked: MethodEntry, grows: bool) -> None:
    if (earlier.solver, earlier.options) != (asked.solver, asked.options):
        cause = f"its runs were made as {described(earlier)}, and it is now {described(asked)}"
    elif earlier.code != asked.code:
        cause = "its function, a value that it uses or the version of Python has changed since its runs were made"
    elif grows and earlier.release != asked.release:
        cause = f"its runs were made by fjspt {earlier.release}, and this is {asked.release}"
    else:
        return
    raise InputError(f"{cause}; give it another name, {_WAY_OUT}", place=f"method {shown(asked.name)}")


def described(method: MethodEntry) -> str:
    options = (f"{name}={str(value).lower()}" for name, value in method.options.items())
    return ":".join([method.solver or "a function", *options])


def _fit_shops(
    sources: Iterable[Source], earlier: Sequence[InstanceEntry], stored: Callable[[InstanceEntry], Instance]
) -> dict[InstanceEntry, Instance]:
    """Shops are matched by content. A new one under an old name is a namesake only if the old one is given too."""
    sources = list(sources)
    names = {source.shop.name for source in sources}
    known = {entry: stored(entry) for entry in earlier if entry.shop in names}
    entries = list(earlier)
    fitted = {}
    for source in sources:
        namesakes = [entry for entry in known if entry.shop == source.shop.name]
        entry = next((entry for entry in namesakes if known[entry] == source.shop), None)
        if entry is None:
            if any(all(known[namesake] != other.shop for other in sources) for namesake in namesakes):
                raise InputError(
                    f"{source.file or 'the shop given'} differs from the shop of this name that the runs were made on, "
                    f"in its data or its rules; give both to compare both, {_WAY_OUT}",
                    place=f"instance {shown(source.shop.name)}",
                )
            entry = _new_entry(source, entries)
            entries.append(entry)
            known[entry] = source.shop
        fitted[entry] = source.shop
    return fitted


def _new_entry(source: Source, entries: Sequence[InstanceEntry]) -> InstanceEntry:
    shop, taken = source.shop, {entry.name for entry in entries}
    candidates = (shop.name if n == 1 else f"{shop.name} ({n})" for n in count(1))
    return InstanceEntry(
        name=next(name for name in candidates if name not in taken),
        shop=shop.name,
        source=source.file,
        stem=_stem(len(entries) + 1, shop.name),
        jobs=len(shop.jobs),
        machines=len(shop.machines),
        operations=shop.num_operations,
    )


def _stem(number: int, name: str) -> str:
    """A file name that is safe everywhere. The number keeps it apart from others."""
    return f"{number:02}-{re.sub(r'[^A-Za-z0-9_]+', '-', name)[:40].strip('-')}".rstrip("-")
