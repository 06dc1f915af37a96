"""The moves on a draft: operations go home, to their place in the plan in force, or out of the way."""

from random import Random

import numpy as np

from fjspt.heuristics.mending.drafts import Draft, Drafts, Flags, Timed


def go_home(drafts: Drafts, timed: Timed, op: int, rng: Random) -> Draft:
    """It takes some others along. Those that stand in their way may follow too, or step aside."""
    p, home, draft = drafts.p, drafts.home, timed.draft.copy()
    going = _companions(drafts, op, rng) & drafts.placed
    for _ in range(rng.choice((0, 1, 2, 8))):
        going |= _in_the_way(drafts, timed, going) & drafts.placed
    blockers = np.flatnonzero(_in_the_way(drafts, timed, going)).tolist()
    for mine, homes in zip(vars(draft).values(), vars(home).values(), strict=True):
        mine[going] = homes[going]
    draft.ranks[going] -= 2 * p.size + 1  # they win ties
    for other in blockers[: rng.choice((0, 1, 3))]:
        if rng.random() < 0.5 and _choice_there(drafts, other, int(p.machine[timed.draft.choice[op]])) >= 0:
            draft.choice[other] = _choice_there(drafts, other, int(p.machine[timed.draft.choice[op]]))
            _put(drafts, draft, other, timed.start[op], timed.start[op] * rng.randrange(2))
        else:
            _step_aside(drafts, timed, draft, other, rng)
    return draft


def go_elsewhere(drafts: Drafts, timed: Timed, op: int, rng: Random) -> Draft:
    """What it has pushed from home may go back at once."""
    draft = timed.draft.copy()
    _step_aside(drafts, timed, draft, op, rng)
    if rng.random() < 0.5:
        pushed = timed.moved & (draft.wanted == drafts.home.wanted) & (draft.choice == drafts.home.choice)
        pushed &= drafts.p.job_of != drafts.p.job_of[op]
        draft.moments[pushed] = drafts.home.moments[pushed]
    return draft


def make_way(drafts: Drafts, timed: Timed, op: int, until: float) -> Draft:
    """It and the rest of its job let all go first that the plan in force starts before that time."""
    p, draft = drafts.p, timed.draft.copy()
    last = max(until, float(timed.start[drafts.placed & (drafts.home.wanted < until)].max())) + 1.0
    rest = draft.moments[op : p.first_op[p.job_of[op] + 1]]
    np.maximum(rest, last, out=rest)
    return draft


def _choice_there(drafts: Drafts, op: int, machine: int) -> int:
    offset = int(drafts.p.choice_offset[op, machine])
    return int(drafts.p.first_choice[op]) + offset if offset >= 0 else -1


def _companions(drafts: Drafts, op: int, rng: Random) -> Flags:
    """Of its job, of its machine at home or of all: none, the earlier ones, the later ones or both."""
    p, home = drafts.p, drafts.home
    job = p.job_of == p.job_of[op]
    group = rng.choice((job, job, p.machine[home.choice] == p.machine[home.choice[op]], drafts.placed))
    alone = np.arange(p.size) == op
    return group & rng.choice((alone, alone, home.wanted <= home.wanted[op], home.wanted >= home.wanted[op], group))


def _in_the_way(drafts: Drafts, timed: Timed, going: Flags) -> Flags:
    """Those that now run where one of the first few that are going would."""
    p, home, found = drafts.p, drafts.home, np.zeros(drafts.p.size, bool)
    machine = p.machine[timed.draft.choice]
    for op in np.flatnonzero(going & timed.moved)[:8].tolist():
        begin, choice = home.wanted[op], home.choice[op]
        found |= (machine == p.machine[choice]) & (timed.start < begin + p.time[choice]) & (timed.end > begin)
    return found & ~going


def _step_aside(drafts: Drafts, timed: Timed, draft: Draft, op: int, rng: Random) -> None:
    """To any of its machines: as soon as its job is ready, next to another operation there, or last of all."""
    p = drafts.p
    if rng.random() < 0.6:
        draft.choice[op] = rng.randrange(p.first_choice[op], p.first_choice[op + 1])
    if rng.random() < 0.5:
        draft.vehicle[op] = rng.randrange(max(1, drafts.codec.plant.fleet.vehicles))
    ready = p.delay[op] + (timed.end[op - 1] if p.previous[op] != p.size else 0.0)
    there = (p.machine[draft.choice] == p.machine[draft.choice[op]]) & (timed.end > ready)
    moments = np.sort(np.concatenate(([ready], timed.end[there])))
    moment = moments[min(len(moments) - 1, int(len(moments) * 1.2 * rng.random() ** 2))]
    before_next = moment - p.time[draft.choice[op]]
    later = timed.start[there & (timed.start > moment)]
    wanted = rng.choice(
        (0.0, 0.0, timed.start[op], later.min() - p.time[draft.choice[op]] if len(later) else before_next)
    )
    _put(drafts, draft, op, moment, max(0.0, wanted), ready if rng.random() < 0.5 else moment)
    if rng.random() < 0.5:  # the rest of its job follows at once
        for after in range(op + 1, p.first_op[p.job_of[op] + 1]):
            moment += p.time[draft.choice[after - 1]] + p.delay[after]
            if not drafts.placed[after] or timed.moved[after]:
                _put(drafts, draft, after, moment, 0.0)


def _put(drafts: Drafts, draft: Draft, op: int, moment: float, wanted: float, leaves: float | None = None) -> None:
    """Its job's later tasks stay after it."""
    p = drafts.p
    draft.moments[op], draft.ranks[op], draft.wanted[op] = (moment if leaves is None else leaves, moment), -1, wanted
    rest = draft.moments[op + 1 : p.first_op[p.job_of[op] + 1]]
    np.maximum(rest, moment + p.time[draft.choice[op]], out=rest)
