"""What planning again has changed, in words, for the summary and the report."""

from collections.abc import Iterator

from fjspt.instances.shop import Instance
from fjspt.report.units import Units
from fjspt.report.wording import count
from fjspt.schedules.changes import Changes, Move, Released
from fjspt.schedules.result import Result
from fjspt.schedules.schedule import ScheduledOperation


class ChangesInWords:
    def __init__(self, shop: Instance, result: Result, changes: Changes) -> None:
        self._units, self._result, self._changes = Units(shop.timebase), result, changes
        self._jobs = {job.name: job for job in shop.jobs}

    def facts(self) -> Iterator[tuple[str, str]]:
        """The jobs that came, went, or changed between late and on time, and then each figure before and after."""
        changes, result = self._changes, self._result
        for label, names in (
            ("New jobs", changes.new_jobs),
            ("Finished or cancelled", changes.gone_jobs),
            ("Now late", changes.now_late),
            ("Now on time", changes.now_on_time),
        ):
            if names:
                yield label, ", ".join(names)
        for figure, before, after in (
            ("tardiness", changes.tardiness_before, result.tardiness),
            ("cost", changes.cost_before, result.cost),
            ("energy", changes.energy_before, result.energy and result.energy.total),
            ("makespan", changes.makespan_before, result.makespan),
        ):
            if before is not None and after is not None:
                yield figure.capitalize(), self._difference(figure, before, after)

    def _difference(self, figure: str, before: float, after: float) -> str:
        was, now, by = (self._units.value(figure, value) for value in (before, after, abs(after - before)))
        return (
            f"{now}, as before" if was == now else f"from {was} to {now}, {by} {'more' if after > before else 'less'}"
        )

    def moves(self) -> str:
        moved = self._changes.moved
        if not moved:
            return "No operation has moved"
        elsewhere = sum(move.before.machine != move.after.machine for move in moved)
        kinds = {"to another machine": elsewhere, "to another time on the same machine": len(moved) - elsewhere}
        parts = [f"{amount:,} " * (amount < len(moved)) + kind for kind, amount in kinds.items() if amount]
        lead = count(len(moved), "operation has", "operations have")
        return f"{lead} moved{',' * (len(parts) > 1)} {' and '.join(parts)}"

    def releases(self) -> str:
        return f"{count(len(self._changes.released), 'frozen or pinned operation')} could not be kept"

    def step(self, change: Move | Released) -> str:
        job = self._jobs.get(change.job)
        name = job and change.operation <= len(job.operations) and job.operations[change.operation - 1].name
        return f"{change.job}, operation {change.operation}" + (f" ({name})" if name else "")

    def place(self, row: ScheduledOperation) -> str:
        return f"{row.machine} at {self._units.moment(row.start)}"

    def move(self, move: Move) -> str:
        before, after = move.before, move.after
        if before.machine != after.machine:
            return f"{self.step(move)}: from {self.place(before)} to {self.place(after)}"
        by, way = (
            self._units.length(abs(after.start - before.start)),
            "later" if after.start > before.start else "earlier",
        )
        return f"{self.step(move)}: {by} {way}, on {self.place(after)}"
