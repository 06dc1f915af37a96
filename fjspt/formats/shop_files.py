"""Reading and writing a shop, whatever the format."""

from fjspt.formats import instance_json, json_text
from fjspt.formats.output import check_output, write_atomically
from fjspt.formats.reading import PathLike, Reading, placed
from fjspt.formats.source import Source
from fjspt.instances.shop import Instance


def read(path: PathLike) -> Instance:
    source = Source(path, Reading())
    with placed(path):
        return instance_json.from_document(json_text.parse(source.text), name=source.name)


def write(shop: Instance, path: PathLike) -> None:
    check_output(path, suffixes=[".json"])
    write_atomically(path, json_text.dumps(instance_json.to_document(shop)))
