"""`fjspt tradeoff`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import typer

import fjspt
from fjspt.cli import comparisons, interrupts, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import AsJson, InstanceFile, Seed, Threads, file_option, with_option_groups
from fjspt.cli.outputs import Outputs
from fjspt.cli.pictures import PANEL, Pictures
from fjspt.cli.progress import live_progress, load_solver
from fjspt.cli.shop_options import ShopOptions
from fjspt.errors import InputError
from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.schedules.tradeoff import Tradeoff

_KINDS = ("tradeoff",)


@dataclass(frozen=True)
class Saving:
    save_points: Annotated[
        Path | None,
        file_option(
            metavar="DIR", help="Save every schedule of the list there, to choose from afterwards.", panel=PANEL
        ),
    ] = None
    point: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Which schedule of the list -o saves; 1 is the fastest.", rich_help_panel=PANEL
        ),
    ] = None
    output: Annotated[
        Path | None, file_option("-o", "--output", help="Save that point as JSON, CSV or XLSX.", panel=PANEL)
    ] = None


@dataclass(frozen=True)
class _Curve(Pictures):
    plot: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Draw the curve as PNG, SVG or PDF; may be repeated.", rich_help_panel=PANEL),
    ] = None


@with_option_groups
def tradeoff(
    instance: InstanceFile,
    saving: Saving,
    pictures: _Curve,
    reading: ShopOptions,
    points: Annotated[int, typer.Option(metavar="N", min=2, max=100, help="At most this many schedules.")] = 6,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds to search, for all together. Default: 30.")
    ] = None,
    seed: Seed = 0,
    threads: Threads = None,
    as_json: AsJson = False,
) -> ExitCode:
    """Show what finishing sooner costs in money or energy."""
    if (saving.point is None) != (saving.output is None):
        raise InputError("-o FILE and --point N go together; --save-points DIR saves every point")
    if (saving.point or 0) > points:
        raise InputError(f"--point is {saving.point}, but --points asks for at most {points}")
    outputs = Outputs([instance, *reading.files()])
    outputs.reserve_schedule(saving.output)
    pictures.reserve(outputs, _KINDS)
    outputs.reserve_series(saving.save_points, "point")

    shop = reading.read(instance)
    for objective in ("makespan", bill_of(shop)):
        load_solver("auto", objective, [shop])
    with interrupts.deferred() as stop:
        with live_progress(shop, None) as progress:
            found = fjspt.tradeoff(
                shop, points=points, time_limit=time_limit, seed=seed, threads=threads, progress=progress, stop=stop
            )
        found = replace(found, points=tuple(map(reading.recorded_in, found.points)))
        with interrupts.saving():
            _save(outputs, saving, shop, found)
        if as_json:
            from fjspt.formats.schedule_json import tradeoff_document

            terminal.say_json(tradeoff_document(shop, found))
        else:
            comparisons.say_tradeoff(shop, found)
        outputs.announce()
        sole_copy = not (outputs.holds_schedule or as_json)
        pictures.draw(outputs, _KINDS, shop, found, impossible=() if found.points else _KINDS, sole_copy=sole_copy)
    outputs.finish()
    return ExitCode.DONE if found.points else ExitCode.NOT_MET


def _save(outputs: Outputs, saving: Saving, shop: Instance, found: Tradeoff) -> None:
    place = min(saving.point or 0, len(found.points))
    what = f"point {place}" if place == saving.point else f"point {place}, the last that was found"
    outputs.write_schedule(what, saving.output, found.points[place - 1] if place else None, shop)
    outputs.write_series("point", saving.save_points, found.points, shop)
