"""The columns of set-up times beside the processing times: one for the row, or one for each machine."""

import re

from fjspt.formats.layout.by_content import holds_words
from fjspt.formats.layout.headings import spaced, split_unit
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.routings.wide import Known, machine_name
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.layout.vocabulary import SETUP_FILLERS
from fjspt.instances.checks import suggestion


def beyond_setup(text: str) -> str:
    """What a heading or a title says besides that it is about set-ups: `lathe` for `Set-up time on Lathe (min)`."""
    return " ".join(re.sub(SETUP_FILLERS, " ", spaced(split_unit(text)[0])).split())


def setup_machines(table: Table, known: Known) -> dict[Column, str]:
    """The machine that each heading such as `Lathe set-up` names."""
    machines = [machine_name(column, known) for column in table.having("machine-time")]
    named = {key: name for name in machines if (key := beyond_setup(name))}
    columns = table.having("setup", "machine-setup")
    return {column: named[key] for column in columns if (key := beyond_setup(column.heading)) in named}


def settle_setups(table: Table, known: Known) -> None:
    """Two columns of set-up times may be meant to add up, so neither is left out on a guess."""
    for column in table.having("setup"):
        if column.certainty != "given" and holds_words(table, column) and not changes_nothing(table, column):
            way = f"give {table.advice(column, 'family')} if it names the set-ups, or {table.advice(column, IGNORE)}"
            table.stop(f"{called(column)} holds no times; {way}", [column])
    own = setup_machines(table, known)
    machines = [machine_name(column, known) for column in table.having("machine-time")]
    for column in table.having("setup", "machine-setup"):
        rest = beyond_setup(column.heading) if column.certainty == "likely" else ""
        hint = suggestion(rest, machines) if rest else ""
        if column in own and (column.certainty != "given" or column.meaning == "machine-setup"):
            column.take("machine-setup", "sure", "its heading names a machine")
        elif column.meaning == "machine-setup" or hint or (rest and own):
            way = f"give {table.advice(column, 'setup')} if it is for every machine, or {table.advice(column, IGNORE)}"
            table.stop(f"{called(column)} names none of the machines{hint}; rename it, or {way}", [column])
    for name in dict.fromkeys(own.values()):
        table.choose("machine-setup", [each for each in table.having("machine-setup") if own[each] == name])
    rivals = [column for column in table.having("setup") if not changes_nothing(table, column)]
    for column in table.having("setup") if rivals else ():
        if column not in rivals:
            column.take(None, "sure", "its values change nothing")
        elif len(rivals) > 1 and column.certainty == "likely":
            column.certainty = "sure"
    table.choose("setup")
