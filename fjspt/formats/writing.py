"""Writing a shop or a schedule, in the format that the file's suffix names."""

import warnings
from pathlib import Path

from fjspt.errors import InputError, InputNotice
from fjspt.files import PathLike, check_output, save
from fjspt.formats import instance_json, json_text, schedule_json
from fjspt.formats.messages import counted, placed
from fjspt.formats.tables import shop_writer
from fjspt.formats.tables.work_list import trips_left_out, work_list_table, work_list_workbook
from fjspt.formats.text.shop_writer import shop_text
from fjspt.instances.checks import shown
from fjspt.instances.objectives import shop_for
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff

SHOP_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv", ".fjs", ".txt", ".dat")
SCHEDULE_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv")


def write(shop: Instance, path: PathLike) -> None:
    """Write the shop as .json, .xlsx, .csv, .tsv, or classic text (.fjs, .txt, .dat), by the suffix.

    JSON and XLSX hold everything. For the others, an InputNotice warning names what they leave out.
    """
    if not isinstance(shop, Instance):
        raise InputError(f"write takes a shop and then a path, but was given {shown(shop)} first")
    check_output(path, suffixes=SHOP_SUFFIXES)
    suffix = Path(path).suffix.lower()
    data: str | bytes
    lost: list[str] = []
    with placed(path):
        if suffix == ".json":
            data = json_text.dumps(instance_json.to_document(shop))
        elif suffix == ".xlsx":
            data = shop_writer.shop_workbook(shop)
        elif suffix in (".csv", ".tsv"):
            data, lost = shop_writer.shop_table(shop, "," if suffix == ".csv" else "\t")
        else:
            data, lost = shop_text(shop)
    save(path, data, "shop")
    if lost:
        text = f"this format cannot hold {', '.join(lost)}; they were left out. JSON and XLSX hold everything"
        warnings.warn(f"{path}: {text}", InputNotice, stacklevel=2)


def write_schedule(schedule: Result | Schedule | Tradeoff, path: PathLike, shop: Instance) -> None:
    """Write a result or a schedule by the suffix: .json, or each machine's work list as .xlsx, .csv or .tsv.

    A trade-off is written as .json, with all its points.
    """
    if not isinstance(schedule, Result | Schedule | Tradeoff) or not isinstance(shop, Instance):
        raise InputError(f"write_schedule takes a result or a schedule, a path and the shop, not {shown(schedule)}")
    if isinstance(schedule, Tradeoff):
        check_output(path, suffixes=[".json"])
        points = json_text.dumps(schedule_json.tradeoff_document(shop, schedule))
        save(path, points, "trade-off", blank=not schedule.points)
        return
    check_output(path, suffixes=SCHEDULE_SUFFIXES)
    shop = shop_for(shop, schedule.objective, quietly=True) if isinstance(schedule, Result) else shop
    suffix = Path(path).suffix.lower()
    rows = (schedule.schedule or Schedule(())) if isinstance(schedule, Result) else schedule
    document = schedule_json.result_document(schedule) if isinstance(schedule, Result) else {}
    data: str | bytes
    with placed(path):
        if suffix == ".json":
            data = json_text.dumps(document or schedule_json.schedule_document(shop, rows))
        elif suffix == ".xlsx":
            data = work_list_workbook(shop, rows, document)
        else:
            data = work_list_table(shop, rows, "," if suffix == ".csv" else "\t")
    save(path, data, "schedule", blank=not rows.operations)
    if suffix != ".json" and (lost := trips_left_out(shop, rows, one_table=suffix != ".xlsx")):
        why = "repeat another or lead to no operation" if shop.fleet else "are for a fleet, and the shop has none"
        text = f"{counted(lost, 'trip')} left out, which {why}; JSON holds them"
        warnings.warn(f"{path}: {text}", InputNotice, stacklevel=2)
    if suffix in (".csv", ".tsv") and (doubts := document.get("doubts") or schedule_json.all_doubts(shop, rows)):
        text = f"this format has no place for the {counted(len(doubts), 'doubt')} about the input; JSON and XLSX have"
        warnings.warn(f"{path}: {text}", InputNotice, stacklevel=2)
