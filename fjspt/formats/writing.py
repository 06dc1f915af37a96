"""Writing a shop or a schedule, in the format that the file's suffix names."""

import warnings
from pathlib import Path

from fjspt.errors import InputError, InputNotice
from fjspt.files import PathLike, check_output, save
from fjspt.formats import instance_json, json_text, schedule_json
from fjspt.formats.messages import counted, placed
from fjspt.instances.checks import shown
from fjspt.instances.objectives import shop_for
from fjspt.instances.shop import Instance
from fjspt.schedules.records import with_records
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff

SHOP_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv", ".fjs", ".txt", ".dat")
SCHEDULE_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv")
_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def write(shop: Instance, path: PathLike) -> None:
    """Write the shop as .json, .xlsx, .csv, .tsv, or classic text (.fjs, .txt, .dat), by the suffix.

    JSON and XLSX hold everything. For the others, an InputNotice warning names what they leave out.
    """
    if not isinstance(shop, Instance):
        raise InputError(f"write takes a shop and then a path, but was given {shown(shop)} first")
    check_output(path, suffixes=SHOP_SUFFIXES)
    with placed(path):
        data, lost = _shop_content(shop, Path(path).suffix.lower())
    save(path, data, "shop")
    if lost:
        text = f"this format cannot hold {', '.join(lost)}; they were left out. JSON and XLSX hold everything"
        warnings.warn(f"{path}: {text}", InputNotice, stacklevel=2)


def _shop_content(shop: Instance, suffix: str) -> tuple[str | bytes, list[str]]:
    """The file's content, and what it cannot hold. Each writer loads only when it is needed."""
    if suffix == ".json":
        return json_text.dumps(instance_json.to_document(shop)), []
    if suffix not in (".xlsx", *_DELIMITERS):
        from fjspt.formats.text.shop_writer import shop_text

        return shop_text(shop)
    from fjspt.formats.tables.shop_writer import shop_table, shop_workbook

    return (shop_workbook(shop), []) if suffix == ".xlsx" else shop_table(shop, _DELIMITERS[suffix])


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
    rows = with_records(shop, (schedule.schedule or Schedule(())) if isinstance(schedule, Result) else schedule)
    document = schedule_json.result_document(schedule) if isinstance(schedule, Result) else {}
    if suffix == ".json":
        with placed(path):
            text = json_text.dumps(document or schedule_json.schedule_document(shop, rows))
        save(path, text, "schedule", blank=not rows.operations)
        return
    from fjspt.formats.tables.work_list import trips_left_out, work_list_table, work_list_workbook

    with placed(path):
        delimiter = _DELIMITERS.get(suffix)
        data = work_list_table(shop, rows, delimiter) if delimiter else work_list_workbook(shop, rows, document)
    save(path, data, "schedule", blank=not rows.operations)
    if lost := trips_left_out(shop, rows, one_table=suffix != ".xlsx"):
        why = "repeat another or lead to no operation" if shop.fleet else "are for a fleet, and the shop has none"
        text = f"{counted(lost, 'trip')} left out, which {why}; JSON holds them"
        warnings.warn(f"{path}: {text}", InputNotice, stacklevel=2)
    if delimiter and (doubts := document.get("doubts") or schedule_json.all_doubts(shop, rows)):
        text = f"this format has no place for the {counted(len(doubts), 'doubt')} about the input; JSON and XLSX have"
        warnings.warn(f"{path}: {text}", InputNotice, stacklevel=2)
