"""What `fjspt solve` and `fjspt replan` share: running a search, and saving, printing and drawing its result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fjspt.cli import interrupts, summaries, terminal
from fjspt.cli.exit_code import ExitCode
from fjspt.cli.options import AsJson
from fjspt.cli.outputs import Outputs
from fjspt.cli.pictures import Pictures
from fjspt.cli.progress import live_progress, load_solver
from fjspt.cli.search_options import MethodOptions, Saving, SettingOptions
from fjspt.cli.shop_options import ScheduleOptions, ShopOptions
from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Result


@dataclass(frozen=True)
class Planning:
    """Call `reserve` before reading anything, and then `run`."""

    how: MethodOptions
    saving: Saving
    pictures: Pictures
    reading: ShopOptions
    schedule_reading: ScheduleOptions
    tuning: SettingOptions
    as_json: AsJson = False

    @cached_property
    def keywords(self) -> dict[str, Any]:
        """For the library's search."""
        return vars(self.how) | {"settings": self.tuning.settings()}

    @property
    def _kinds(self) -> tuple[str, ...]:
        return ("gantt", "energy", "load", "convergence") + ("archive",) * (self.how.method != "exact")

    def reserve(self, *inputs: Path | None, plan: Path | None = None) -> Outputs:
        """The new schedule may replace the `plan`, but no other output may."""
        saving = self.saving
        if self.how.method == "exact" and (saving.alternatives or saving.save_alternatives):
            raise InputError("--method exact finds only one schedule, so it has no alternatives to list or save")
        outputs = Outputs([*inputs, *self.reading.files()])
        outputs.reserve_schedule(saving.output)
        outputs.protect(plan)
        outputs.reserve_schedule(saving.save_least_late)
        self.pictures.reserve(outputs, self._kinds)
        outputs.reserve_series(saving.save_alternatives, "alternative")
        return outputs

    def run(
        self, outputs: Outputs, shop: Instance, search: Callable[..., Result], stand_in: Instance | None = None
    ) -> ExitCode:
        """The `stand_in` has the rules of what is searched, if those are not the shop's."""
        from fjspt.solver import check_options

        like = stand_in or shop
        objective = check_options(like, **self.keywords).objective  # refuses before a first compile, and not after
        load_solver(self.how.method, objective, [like])
        with interrupts.deferred() as stop:
            with live_progress(shop, objective) as progress:
                result = self.reading.recorded_in(search(**self.keywords, progress=progress, stop=stop))
            with interrupts.saving():
                self._save(outputs, shop, result)
            self._print(shop, result)
            outputs.announce()
            listed = [each.schedule for each in self.saving.listed(result)]
            outputs.write_series("alternative", self.saving.save_alternatives, listed, shop)
            self._draw(outputs, shop, result)
        outputs.finish()
        return ExitCode.DONE if result.schedule else ExitCode.NOT_MET

    def _save(self, outputs: Outputs, shop: Instance, result: Result) -> None:
        outputs.write_schedule("the schedule", self.saving.output, result, shop)
        late = result.least_late.schedule if result.least_late else None
        outputs.write_schedule("the least-late schedule", self.saving.save_least_late, late, shop)

    def _print(self, shop: Instance, result: Result) -> None:
        from fjspt.formats.schedule_json import result_document

        if self.as_json:
            terminal.say_json(result_document(result))
            if result.schedule is None:
                summaries.offer_way_out(shop, terminal.notice)
            return
        summaries.say_result(shop, result)
        if listed := self.saving.listed(result):
            from fjspt.cli.comparisons import say_alternatives

            say_alternatives(shop, listed, len(result.archive))
        if result.least_late and not self.saving.save_least_late:
            terminal.notice("--save-least-late FILE saves the least-late schedule.")

    def _draw(self, outputs: Outputs, shop: Instance, result: Result) -> None:
        impossible = () if result.schedule else ("convergence", "archive") if result.least_late else self._kinds
        sole_copy = not (outputs.holds_schedule or self.as_json)
        self.pictures.draw(outputs, self._kinds, shop, result, impossible=impossible, sole_copy=sole_copy)
