"""Each job's cheapest way through the shop when the machines' open time has a price, by dynamic programming.

Open time is cut into *cells* of one width. A choice's *block* is its least set-up and its processing, and it begins in
one of a row of cells that starts at its earliest time. It is given the earliest times and the least price of any
beginning in that cell. The row's last cell stands for all later time, and is free. So no real timing costs less.

A family's entry to a machine is paid once, before its first block there. Each of its choices pays a share of that, at
the lowest price between the family's earliest time and its own block.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fjspt.clock import Clock
from fjspt.instances.flat import FlatShop, Floats, Ints, flat_shop
from fjspt.instances.routes import levels
from fjspt.instances.shop import Instance
from fjspt.model.bounds.chains import by_choice, chains
from fjspt.model.bounds.hours import GRACE, Hours, first_free
from fjspt.model.formulation.setup_ranges import setup_ranges
from fjspt.model.outcome import keep_time


class Response(NamedTuple):
    """What the jobs do at some prices."""

    cost: float  # their tardiness and what they pay
    use: Floats  # [machine, cell]
    entry_price: Floats  # by choice: what its family's whole entry would cost it, or 0 if it is not taken
    unpaid: float  # what the operations that take their last cell would pay if it were not free


class _Level(NamedTuple):
    """The choices at one place in their jobs, those that end a job last. A *pair* is one with a choice that follows."""

    choices: Ints
    fixed: Floats  # [choice, cell]: what no price changes, or infinity where a rule forbids the cell
    pairs: Ints  # [choice that ends no job, slot]: its pairs, with the last one repeated
    reach: Ints  # [pair, cell]: the first cell that the job reaches, as an index into the next level's table
    fare: Floats  # by pair: what the trip costs


class Timetable:
    """With `nearest`, arrivals are rounded to the nearest cell. That guides prices better, but proves no bound."""

    until = np.inf  # no job ends later

    def __init__(self, shop: Instance, width: float, cells: int, clock: Clock, *, nearest: bool = False) -> None:
        t, hours, ranges, earliest = flat_shop(shop), Hours(shop), setup_ranges(shop), chains(shop).start
        self.width, self._cells, self._machine, self._clock = width, cells, t.machine, clock
        self._setup = setup = np.minimum(ranges.first, ranges.least)
        self._length = (setup + t.time) / width
        self._offset = (np.maximum(0.0, hours.open_before(t.machine, earliest) - setup) // width).astype(int)
        self.shape = len(shop.machines), int((self._offset + self._length).max()) + cells + 2
        entry = np.minimum(ranges.first, ranges.least + ranges.entry) - setup
        self._entry = _least_in_batch(ranges.batch, entry) / width
        free = np.minimum(self._offset, hours.open_before(t.machine, first_free(shop)[t.machine]) // width)
        self._entry_from = np.maximum(free, _least_in_batch(ranges.batch, self._offset) - np.ceil(self._entry)).astype(
            int
        )

        op = np.repeat(np.arange(len(t.job_of)), np.diff(t.first_choice))
        is_last = op == t.first_op[t.job_of[op] + 1] - 1
        limits = by_choice(t, t.pin), np.minimum(self.until, t.deadline[t.job_of[op]])
        row = np.zeros(len(op), int)
        self._levels: list[_Level] = []
        for level, _ in reversed(levels(t)):
            keep_time(clock)
            here = level[np.argsort(is_last[level], kind="stable")]
            row[here] = np.arange(len(here))
            end, forbidden = self._timed(t, hours, here, earliest[here], limits)
            fixed = np.where(forbidden, np.inf, self._fixed(t, op[here], end))
            pairs, source, target = _choices_of(t, op[here[~is_last[here]]] + 1)
            trip = t.layouts[t.time_layout[op[target]], t.machine[here[source]], t.machine[target]]
            arrival = end[source] + (t.wait[op[target] - 1] + trip)[:, None]
            cell = (hours.open_before(t.machine[target, None], arrival) - setup[target, None]) / width + nearest / 2
            reach = np.clip(cell - self._offset[target, None], 0, cells - 1).astype(int) + cells * row[target, None]
            self._levels.insert(0, _Level(here, fixed, pairs, reach, self._fares(t, op[target], here[source], target)))
        pairs, _, target = _choices_of(t, t.first_op[:-1])
        self._firsts = cells * row[target][pairs]

    def _timed(
        self, t: FlatShop, hours: Hours, here: Ints, earliest: Floats, limits: tuple[Floats, ...]
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """By [choice, cell]: the earliest end, and whether a rule forbids the cell."""
        machine, (time, pin, deadline) = t.machine[here, None], (each[here, None] for each in (t.time, *limits))
        opened = (self._offset[here, None] + np.arange(self._cells)) * self.width + self._setup[here, None]
        start = hours.first_start(machine, np.maximum(earliest[:, None], hours.end_after(machine, 0.0, opened)), time)
        end = hours.end_after(machine, start, time)
        forbidden = hours.open_before(machine, start) > opened + self.width + GRACE
        forbidden[:, -1] = False
        return end, forbidden | (start > pin + GRACE) | (end > deadline + GRACE)

    def _fixed(self, t: FlatShop, ops: Ints, end: Floats) -> Floats:
        """By [choice, cell]: the tardiness of that end."""
        job = t.job_of[ops, None]
        due = np.where(ops[:, None] == t.first_op[job + 1] - 1, t.due[job], np.inf)
        return t.weight[job] * np.where(end > due + GRACE, end - due, 0.0)

    def _fares(self, t: FlatShop, ops: Ints, source: Ints, target: Ints) -> Floats:
        return np.zeros(len(ops))

    def _entry_prices(self, price: Floats) -> Floats:
        return price

    def _edges(self, level: int, prices: Floats, totals: Floats) -> tuple[Floats, Floats]:
        """What the level's blocks pay, as `edges` gives it."""
        here = self._levels[level].choices
        return edges(prices, totals, self._machine[here], self._offset[here], self._length[here])

    def respond(self, price: Floats, share: Floats) -> Response:
        """`price` is for a whole cell, by [machine, cell]. `share` is by choice, and sums to 1 in each batch."""
        total = np.pad(price.cumsum(axis=1), ((0, 0), (1, 0)))
        for_entry = self._entry_prices(price)
        tables = self._tables(price, total, for_entry, share * self._entry)
        options, fares, cells, choices = self._firsts, np.zeros(1), [], []
        for level, (cost, least) in zip(self._levels, tables, strict=True):
            entry = options[np.arange(len(options)), (least.take(options) + fares).argmin(axis=1)]
            row, first = np.divmod(entry, self._cells)
            cell = ((cost[row] == least.take(entry)[:, None]) & (np.arange(self._cells) >= first[:, None])).argmax(1)
            choices.append(level.choices[row])
            cells.append(cell)
            going = row < len(level.pairs)
            pairs = level.pairs[row[going]]
            options, fares = level.reach[pairs, cell[going, None]], level.fare[pairs]
        paying = np.concatenate(cells) < self._cells - 1
        put_off = np.concatenate(choices)[~paying]
        choice, cell = np.concatenate(choices)[paying], np.concatenate(cells)[paying]
        unpaid = price[self._machine[put_off], self._offset[put_off] + self._cells - 1] @ self._length[put_off]
        use, entry_price = self._blocks(total, choice, cell), np.zeros(len(share))
        entering = self._entry[choice] > 0
        choice, lowest = choice[entering], self._lowest(for_entry, choice[entering], cell[entering])
        np.add.at(use, (self._machine[choice], -lowest.imag.astype(int)), (share * self._entry)[choice])
        entry_price[choice] = lowest.real * self._entry[choice]
        return Response(float(tables[0][1].take(self._firsts).min(axis=1).sum()), use, entry_price, float(unpaid))

    def _tables(self, price: Floats, total: Floats, for_entry: Floats, entry: Floats) -> list[tuple[Floats, Floats]]:
        """For each level, by [choice, cell]: the cost of the rest of the job from that cell, and from it or a later."""
        totals, prices, entries = (sliding_window_view(each, self._cells, axis=1) for each in (total, price, for_entry))
        tables: list[tuple[Floats, Floats]] = []
        lowest = np.zeros(len(entry))
        lowest[entry > 0] = self._lowest(for_entry, np.flatnonzero(entry), 0).real
        for n, level in reversed(list(enumerate(self._levels))):
            keep_time(self._clock)
            here, cost = level.choices, least_in_cell(*self._edges(n, prices, totals))
            if entry[here].any():
                own = entries[self._machine[here], self._offset[here]]
                own[:, 0] = lowest[here]
                cost += entry[here, None] * np.minimum.accumulate(own, axis=1)
            cost[:, -1] = 0.0
            cost += level.fixed
            if tables:
                onward = tables[0][1].take(level.reach)
                if level.fare.any():
                    onward += level.fare[:, None]
                cost[: len(level.pairs)] += onward[level.pairs.T].min(axis=0)
            tables.insert(0, (cost, np.minimum.accumulate(cost[:, ::-1], axis=1)[:, ::-1].copy()))
        return tables

    def _lowest(self, price: Floats, choice: Ints, cell: Ints | int) -> NDArray[np.complex128]:
        """The lowest price for the entry of a block in this cell and, as the imaginary part, minus its last cell."""
        ends = np.column_stack((self._entry_from[choice], self._offset[choice] + cell + 1))
        ends += self._machine[choice, None] * price.shape[1]
        order = np.argsort(-ends[:, 0])  # so that the ranges in between are empty
        found = np.empty(len(choice), complex)
        found[order] = np.minimum.reduceat((price - 1j * np.arange(price.shape[1])).ravel(), ends[order].ravel())[::2]
        return found

    def _blocks(self, total: Floats, choice: Ints, cell: Ints) -> Floats:
        """How much of each cell the blocks take. A block is cheapest where it begins or ends on the edge of a cell."""
        length = self._length[choice, None]
        begin = (self._machine[choice] * total.shape[1] + self._offset[choice] + cell)[:, None]
        begin = np.hstack((begin, begin + 1 - length % 1, begin + 1))
        begin = begin[
            np.arange(len(begin)), self._paid(total, choice, np.stack((begin, begin + length))).argmin(axis=1)
        ]
        whole, part = np.divmod(np.concatenate((begin, begin + length[:, 0])), 1)
        sign, steps = np.repeat([1.0, -1.0], len(begin)), np.zeros(total.size)
        np.add.at(steps, whole.astype(int), sign * (1 - part))
        np.add.at(steps, whole.astype(int) + 1, sign * part)
        return steps.reshape(total.shape).cumsum(axis=1)[:, :-1]

    def _paid(self, total: Floats, choice: Ints, ends: Floats) -> Floats:
        """What blocks pay between `ends[0]` and `ends[1]`, which are places in the flattened `total`."""
        return between(total, ends)


def between(total: Floats, ends: Floats) -> Floats:
    paid = np.interp(ends, np.arange(total.size), total.ravel())
    return paid[1] - paid[0]


def edges(prices: Floats, totals: Floats, machine: Ints, first: Ints, length: Floats) -> tuple[Floats, Floats]:
    """By [block, cell]: its price if it begins with the cell, and what is added if it then slides to end on an edge.

    `prices` and their running `totals` are windows, by [machine, first cell, cell].
    """
    last, part = first + length.astype(int), (length % 1)[:, None]
    beyond = prices[machine, last]
    return totals[machine, last] - totals[machine, first] + part * beyond, (1 - part) * (
        beyond - prices[machine, first]
    )


def least_in_cell(on_edge: Floats, slid: Floats) -> Floats:
    cost = on_edge + np.minimum(0.0, slid)
    np.minimum(cost[:, :-1], on_edge[:, 1:], out=cost[:, :-1])
    return cost


def reshared(share: Floats, batch: Ints, entry_price: Floats, pace: float) -> Floats:
    """The shares of each family's entry, moved towards the choices that would pay the most for it."""
    dearest = np.full(len(share), 1e-300)
    np.maximum.at(dearest, batch, entry_price)
    share = share * np.exp(pace * entry_price / dearest[batch]) + 1e-4
    return share / np.bincount(batch, share)[batch]


def table_rows(t: FlatShop) -> int:
    """How many rows of cells a timetable works through: its choices and, with padding, its pairs."""
    widths = np.diff(t.first_choice)
    return len(t.machine) + int(widths[:-1][np.diff(t.job_of) == 0].sum()) * int(widths.max())


def _least_in_batch(batch: Ints, values: Floats | Ints) -> Floats:
    least = np.full(batch.max() + 1, np.inf)
    np.minimum.at(least, batch, values)
    return least[batch]


def _choices_of(t: FlatShop, ops: Ints) -> tuple[Ints, Ints, Ints]:
    """The operations' choices in one list: each operation's places in it, and each place's owner and choice."""
    counts = t.first_choice[ops + 1] - t.first_choice[ops]
    first, owner = np.cumsum(counts) - counts, np.repeat(np.arange(len(ops)), counts)
    places = first[:, None] + np.minimum(np.arange(counts.max(initial=1)), counts[:, None] - 1)
    return places, owner, (t.first_choice[ops] - first)[owner] + np.arange(len(owner))
