"""Reading and writing a schedule, whatever the format."""

from fjspt.formats import json_text, schedule_json
from fjspt.formats.output import check_output, write_atomically
from fjspt.formats.reading import PathLike, Reading, placed
from fjspt.formats.source import Source
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import Schedule


def read_schedule(path: PathLike, shop: Instance, **later: object) -> Schedule:
    with placed(path):
        return schedule_json.from_text(Source(path, Reading()).text)[0]


def write_schedule(schedule: Result | Schedule, path: PathLike, shop: Instance) -> None:
    check_output(path, suffixes=[".json"])
    if isinstance(schedule, Result):
        document = schedule_json.result_document(schedule)
    else:
        document = schedule_json.schedule_document(shop, schedule)
    write_atomically(path, json_text.dumps(document))
