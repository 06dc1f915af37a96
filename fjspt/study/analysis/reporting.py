"""Writes a study's report: CSV files, figures, a Markdown page and one HTML page."""

import base64
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError, InputNotice
from fjspt.files import retire, save
from fjspt.formats.csv_text import csv_text
from fjspt.report.isolation import default_settings
from fjspt.study.folder import load
from fjspt.study.records import Study, storable

if TYPE_CHECKING:
    from fjspt.study.analysis.comparison import Comparison
    from fjspt.study.analysis.page import Section

_FIGURES = ("effects", "rpi", "convergence", "successes", "choices", "updates")


@dataclass(frozen=True, kw_only=True)
class Report:
    """`tables` has the rows of each report-NAME.csv by NAME. `notes` say which runs and instances do not count."""

    html: Path
    files: tuple[Path, ...] = field(repr=False)
    tables: Mapping[str, list[dict[str, Any]]] = field(repr=False)
    notes: tuple[str, ...]


def report(
    study: Study | str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    methods: str | Iterable[str] | None = None,
    reference: str | None = None,
) -> Report:
    """Reports on a study or its folder, finished or not, into that folder or `out`.

    `methods` narrows the comparison to these. On each instance, `reference` is tested against the others; by
    default it is the first.
    """
    from fjspt.study.analysis import page
    from fjspt.study.analysis.comparison import Comparison
    from fjspt.study.analysis.report_rows import report_rows

    study = study if isinstance(study, Study) else load(study)
    if isinstance(methods, str):
        methods = [methods] if methods in study.methods else [name.strip() for name in methods.split(",")]
    comparison = Comparison(study, methods, reference)
    if not comparison.runs:
        raise InputError("there is no finished run to report on yet", file=study.folder)
    folder = Path(out or study.folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", file=folder) from None

    tables, figures = report_rows(comparison), _drawn(comparison)
    heading, lead = f"Study: {storable(study.folder.resolve().name)}", page.protocol(comparison)
    sections = page.sections(comparison, tables, figures)
    contents: dict[str, str | bytes | None] = {
        "report.html": _html(heading, lead, sections, figures),
        "report.md": _markdown(heading, lead, sections),
        **{f"report-{name}.csv": _csv(rows) for name, rows in tables.items()},
        **{f"report-{name}.png": figures.get(name) for name in _FIGURES},
    }
    files = _saved({folder / name: content for name, content in contents.items()})
    return Report(html=files[0], files=files, tables=tables, notes=tuple(page.caveats(comparison)))


def _saved(contents: Mapping[Path, str | bytes | None]) -> tuple[Path, ...]:
    """The files written. One that Excel has locked, say, costs no other, and only the first, the page, is a must."""
    failures: dict[Path, str] = {}
    for file, content in contents.items():
        try:
            if content is None:
                retire(file, "report")  # an earlier report's, which would pass for this one's
            else:
                save(file, content, "report")
        except InputError as error:
            failures[file] = error.cause
        except OSError as error:
            failures[file] = f"cannot remove the file: {error.strerror}"
    if (page := next(iter(contents))) in failures:
        raise InputError(failures[page], file=page)
    for file, cause in failures.items():
        text = f"{file}: {cause}. It is not part of this report: close the file if it is open, and report again"
        warnings.warn(text, InputNotice, stacklevel=3)
    return tuple(file for file, content in contents.items() if content is not None and file not in failures)


def _drawn(comparison: "Comparison") -> dict[str, bytes]:
    """The only way by which a study loads Matplotlib."""
    with default_settings():  # which must come before any import from Matplotlib
        from fjspt.report.figures import image
        from fjspt.study.analysis import figures

        return {name: image(ax, "png") for name in _FIGURES if (ax := getattr(figures, name)(comparison)) is not None}


def _csv(rows: list[dict[str, Any]]) -> str | None:
    return csv_text([list(rows[0]), *(list(row.values()) for row in rows)]) if rows else None


def _markdown(heading: str, lead: str, sections: list["Section"]) -> str:
    from fjspt.study.analysis.markdown import escaped, markdown_table

    blocks = [f"# {escaped(heading)}", escaped(lead)]
    for section in sections:
        blocks += [f"## {section.heading}", *map(escaped, section.notes)]
        if section.table:
            blocks.append(markdown_table(section.table))
        if section.figure:
            blocks.append(f"![{section.heading}](report-{section.figure}.png)")
    return "\n\n".join(blocks) + "\n"


def _html(heading: str, lead: str, sections: list["Section"], figures: Mapping[str, bytes]) -> str:
    from fjspt.report.templating import environment
    from fjspt.study.analysis.page import Strong

    templates = environment("fjspt.study.analysis")
    templates.tests["strong"] = lambda cell: isinstance(cell, Strong)
    images = {name: base64.b64encode(data).decode() for name, data in figures.items()}
    return templates.get_template("study.html").render(heading=heading, lead=lead, sections=sections, images=images)
