"""What planning again has changed, compared with the plan that was in force."""

from dataclasses import dataclass

from fjspt.schedules.schedule import ScheduledOperation


@dataclass(frozen=True)
class Move:
    """An operation that had not started, and now has another machine or start."""

    job: str
    operation: int
    before: ScheduledOperation
    after: ScheduledOperation


@dataclass(frozen=True)
class Released:
    """An operation that was frozen or pinned and could not be kept, with the reason in words for a planner."""

    job: str
    operation: int
    reason: str


@dataclass(frozen=True, kw_only=True)
class Changes:
    """`moved` is in the order of the new starts. Jobs are given by name.

    The figures are those of the plan that was in force, whether or not it could still be carried out, and None where
    they are not known. Whether a job was late in it is judged by today's due date.
    """

    now: float
    moved: tuple[Move, ...] = ()
    new_jobs: tuple[str, ...] = ()
    gone_jobs: tuple[str, ...] = ()  # finished or cancelled
    now_late: tuple[str, ...] = ()  # on time before, or new
    now_on_time: tuple[str, ...] = ()
    released: tuple[Released, ...] = ()
    energy_before: float | None = None
    cost_before: float | None = None
    tardiness_before: float | None = None
    makespan_before: float | None = None
