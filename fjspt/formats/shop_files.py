"""Reading and writing a shop, whatever the format."""

from dataclasses import replace
from fjspt.formats import instance_json, json_text, overrides
from fjspt.formats.output import check_output, write_atomically
from fjspt.formats.reading import PathLike, Reading, placed
from fjspt.formats.source import Source
from fjspt.formats.sheets.files import read_sheets
from fjspt.formats.tables.travel import read_travel
from fjspt.formats.text.shop_reader import read_text_shop
from fjspt.instances.shop import Instance
from typing import Any


def read(
    path: PathLike,
    *,
    transport: Any = None,
    format: Any = None,
    deadline: Any = None,
    idle_policy: Any = None,
    processing_power: Any = None,
    idle_power: Any = None,
    transport_power: Any = None,
    **later: Any,
) -> Instance:
    reading = Reading()
    source = Source(path, reading)
    block = None
    with placed(path):
        if source.is_json:
            shop = instance_json.from_document(json_text.parse(source.text), name=source.name)
        else:
            shop, block = read_text_shop(source, format, has_travel=bool(transport))
    if block := read_sheets(Source(transport, reading))[0] if transport else block:
        shop = overrides.with_travel(shop, read_travel(block, [m.name for m in shop.machines]), 1.0)
    shop = overrides.with_rules(shop, deadline, idle_policy)
    return overrides.with_powers(
        shop,
        dict(processing_power=processing_power, idle_power=idle_power, transport_power=transport_power),
        reading,
        path,
    )


def write(shop: Instance, path: PathLike) -> None:
    check_output(path, suffixes=[".json"])
    write_atomically(path, json_text.dumps(instance_json.to_document(shop)))
