"""What `fjspt replan` says has changed."""

from fjspt.cli.terminal import say, say_facts, say_some
from fjspt.instances.shop import Instance
from fjspt.report.changes import ChangesInWords
from fjspt.schedules.changes import Changes
from fjspt.schedules.result import Result

_MOVES_LISTED = 5


def say_changes(shop: Instance, result: Result, changes: Changes) -> None:
    words = ChangesInWords(shop, result, changes)
    say()
    say("What has changed from the plan in force:", bold=True)
    say_facts(list(words.facts()))
    say(words.moves() + (":" if changes.moved else "."))
    say_some([words.move(move) for move in changes.moved], _MOVES_LISTED, "--report FILE and --json list them")
    if changes.released:
        say(f"{words.releases()}:")
        say_some([f"{words.step(each)}: {each.reason}" for each in changes.released], len(changes.released))
