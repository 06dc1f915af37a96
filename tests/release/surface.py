"""The public names as plain data, and what a later description breaks of an earlier one. No module is recorded."""

import dataclasses
import inspect
from collections.abc import Hashable, Iterable, Mapping, Sized
from functools import cached_property

import fjspt
from release import cases

INTERNAL = {"timebase"}  # as docs/python.md says


def breaks(pinned, now, path=""):
    """A message for each thing that a program written for `pinned` would miss in `now`.

    A dict may gain keys and a list may gain items, but for a list named `required`, which may only lose them.
    Anything else must stay equal.
    """
    if isinstance(pinned, dict) and isinstance(now, dict):
        for key, value in pinned.items():
            place = f"{path} / {key}" if path else key
            if key not in now:
                yield f"{place} is gone"
            elif key == "required":
                yield from (f"{place} has gained {name}" for name in now[key] if name not in value)
            else:
                yield from breaks(value, now[key], place)
    elif isinstance(pinned, list) and isinstance(now, list):
        yield from (f"{path} has lost {item}" for item in pinned if item not in now)
    elif pinned != now:
        yield f"{path} was {pinned!r} and is {now!r}"


def names(study_folder):
    """The names of the three public modules, and the classes of whatever their objects hold."""
    samples = {}
    _collect(_samples(study_folder), samples)
    found = {}
    for prefix, module in (("fjspt", fjspt), ("fjspt.report", fjspt.report), ("fjspt.study", fjspt.study)):
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{prefix}.{name}"] = described(value, samples.pop(value, None) if inspect.isclass(value) else None)
    # A program cannot name the remaining classes, so it cannot call them either.
    found |= {kind.__name__: _class(kind, sample) for kind, sample in samples.items()}
    return found | {"fjspt.__version__": type(fjspt.__version__).__name__}


def described(value, sample=None):
    """A class, a function or a tuple of names. A `sample` of a class shows the attributes that `__init__` sets."""
    if inspect.isclass(value):
        inherited = issubclass(value, BaseException) and not inspect.isfunction(value.__init__)
        return _class(value, sample) | ({} if inherited else _signature(value))
    return _signature(value) if callable(value) else list(value)


def _signature(function):
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    made = {field.name: field.default_factory() for field in fields if callable(field.default_factory)}
    parameters, required = {}, []
    for position, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if name.startswith("_"):
            continue
        parameters[name] = {"kind": parameter.kind.description}
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            parameters[name]["position"] = position
        if parameter.default is not parameter.empty:
            parameters[name]["default"] = repr(made.get(name, parameter.default))
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            required.append(name)
    return {"parameters": parameters, "required": required}


def _class(kind, sample):
    bases = [base.__name__ for base in kind.__mro__[:-1] if base.__module__ == "builtins"]
    bases += [protocol.__name__ for protocol in (Hashable, Iterable, Sized) if issubclass(kind, protocol)]
    attributes, methods = _members(kind, sample)
    found = {
        "is": bases + ["dataclass"] * dataclasses.is_dataclass(kind),
        "attributes": attributes,
        "methods": {name: _signature(getattr(kind, name)) for name in methods},
    }
    return found | ({"tuple of": ", ".join(kind._fields)} if issubclass(kind, tuple) else {})


def _members(kind, sample):
    """Fields and properties are alike to a program that reads them."""
    own = {name for base in kind.__mro__ if base.__module__ != "builtins" for name in vars(base)}
    own |= {*getattr(kind, "__dataclass_fields__", ()), *getattr(sample, "__dict__", ())}
    public = sorted(name for name in own if not name.startswith("_") and name not in INTERNAL)
    members = {name: getattr(kind, name, None) for name in public}
    methods = [name for name, it in members.items() if inspect.isroutine(it) and not isinstance(it, cached_property)]
    return [name for name in public if name not in methods], methods


def _samples(study_folder):
    """Objects that between them hold one of every class that a program can get hold of."""
    search = {"method": "qqd", "evaluations": 200}
    return [
        cases.FULL,
        fjspt.solve(cases.SIMPLE, **search),
        fjspt.solve(cases.RUSHED, **search),
        fjspt.audit(cases.RUSHED, cases.POINTS[0].schedule),
        fjspt.study.load(study_folder),
        fjspt.InputError("a cause"),
    ]


def _collect(value, samples):
    """A mapping is only looked into, since a program knows it as a mapping and not by its class."""
    if isinstance(value, Mapping):
        _collect(list(value.values()), samples)
    elif type(value).__module__.partition(".")[0] == "fjspt":
        samples.setdefault(type(value), value)
        _collect([getattr(value, name) for name in _members(type(value), value)[0]], samples)
    elif isinstance(value, list | tuple):
        for item in value:
            _collect(item, samples)
