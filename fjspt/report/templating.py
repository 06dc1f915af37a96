"""One-file HTML pages from Jinja templates. Every value is escaped unless a template says otherwise."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

import fjspt
from fjspt.report import palette, wording


def environment(*packages: str) -> Environment:
    """Templates come from the `templates` folders of `packages`, then from this package's, which has base.html."""
    loader = ChoiceLoader([PackageLoader(package) for package in (*packages, "fjspt.report")])
    env = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    env.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    env.filters.update(number=wording.number, percent=wording.percent, count=wording.count, rough=wording.rough)
    env.globals.update(palette=palette, wording=wording, version=fjspt.__version__)
    env.globals.update(asset=lambda name: Markup(loader.get_source(env, name)[0]))
    return env
