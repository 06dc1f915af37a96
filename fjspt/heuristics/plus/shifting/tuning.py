"""The numbers of the search for start times, each with its reason.

They were chosen on `suites/tiny`, `suites/factory` and the published shops with restarts. Bills are in the `unit` of
`Scales`, times in mean operations, and lengths of coolings in evaluations for each operation.
"""

# The unit.
RUNNING_SHARE = 0.1  # of an operation's bill, for what the choice of its machine can change

# The search without these rules, which comes first.
UNTIMED_SHARE, SMALL_UNTIMED_SHARE = 0.1, 0.02  # it gathers families and chooses machines far more quickly
HURRIED_SHARE = 0.7  # of the rest, for the makespan, the tardiness, or deadlines that are still missed
IDLING_LEFT = 0.25  # a machine that can be switched off is taken to pay this share of its idle power

# Coolings.
FIRST_LENGTH, FIRST_SHARE = 100, 0.05  # a first one closes the plain waits, and tells the pace
MILD = 0.07  # for that one; it keeps the order
RACE_SHARE = 0.2  # for plans that last for different times, since annealing does not get across a weekend
WEEKEND_WORTH = 0.02  # of the bill; to save so much base load, a plan is sought that ends a week sooner
MOST_WEEKENDS = 2  # at which these end, beside the compact plan and the one that lasts until the deadline
BEFORE_WEEKEND = 0.95  # of the open time until then, so that the last operations do not reach over it
HOT, PRICED_HOT = 0.12, 0.5  # with prices, whole jobs must be able to go to other days
FULL_EFFORT, LEAST_HOT = 4000, 0.04  # a shorter cooling is cooler by the square root, or it would not settle again
COOLING = 20.0  # times colder at its end
PENALTY = 3.0  # at the start, for being an operation's time late

# A small shop gets many short coolings that all differ.
SMALL = 60  # operations
COURSES = 4  # in one round
PACKED_LENGTH, REPEAT_LENGTH = 15, 70  # times the operations; a packed move sees more than a pushed one
WILD_HOT, WILD_COLD = (0.15, 2.0), (0.01, 0.1)  # some optima lie far off, and others behind a tiny difference
WILD_PENALTY = 100.0  # up to so many temperatures for an operation's time
DEPARTURE = 0.2  # until then nothing counts as a cooling's best, so that it leaves its parent
TINY = 12  # operations; up to here half the coolings pack, since only the others find delays that close no wait
PACKED_SHARE = 0.9
BRIEF_ROUNDS = 12  # for a bill that is only the second objective

# Retiming.
RETIMING_EVALUATIONS, RETIMING_LENGTH, MOST_RETIMINGS = 250_000, 1000, 20  # about a second in all

# Packing.
PACKING_PASSES = 4  # a second one often closes what the first could not
PACKED_UNTIL = 0.9  # from there on single times are changed too
HOPE = 0.3  # the most that one move is believed to save in waits
PACKED_TRIES, PACKED_WITHIN_WINDOW = 3, 0.4  # the times that the estimates rest on will change, so they count less

# How often each way of pushing is used. Each reaches schedules that the others do not.
KEEPS, FOLLOWS, ONLY_ON, DISPATCHES = 0.5, 0.25, 0.3, 0.9
PARTS = 0.3  # a shift leaves behind the neighbour that it would pull along
EARLY = 0.6  # a moved operation follows too
CLOSES_HOLE, CLOSES_GAP = 0.6, 0.15  # after an operation has left a block, or any other place
MOST_VISITS = 5  # of one task; more mean a circle
DISPATCH_VISITS = 2
FEW_PUSHED, MOST_PUSHED = 16, 100  # tasks; a move that touches many takes long, and is seldom taken
PATIENT = 80.0  # in a shop of so many tasks every move may touch many, and in a larger one ever fewer may
LEAST_DRAG = 1e-7  # a smaller change of time is none

# Aiming.
TICKS = 10  # a random time is a multiple of a power of ten, of which a mean operation takes at least so many
NEAREST_SHIFT, NEAREST_MOVE, FARTHEST = 0.02, 0.3, 50.0
BLIND_SHIFT = 0.3  # the others end at an edge
FAR_EDGE = 0.3
PRICE_EDGE = 0.7  # and not one of open time
JUST_OFF = 0.2  # a meeting leaves the time for a restart
FINISH = 1.0  # moves that bring the end forward, for each shift of every operation
MOST_TRIES = 8  # places for an operation; a single one is a blind move
WITHIN_WINDOW = 0.8  # they lie between the job's operations before and after
ELSEWHEN, FAR_JOB, WAITS, TO_EDGE = 0.7, 0.7, 0.5, 0.3
LONGEST_STRETCH = 4  # operations of a job to either side
PUSH_PRICE, TRIP_PUSH_PRICE = 0.3, 0.5  # a guess at what it costs to push others aside
STAYING = 10.0  # keeps a move from choosing the place that it came from
VEHICLES_TRIED, TOUR_PLACES = 4, 6
TRIP_NOISE = 3.0  # from e^-3 to e^3 temperatures
TRIP_TURNS = 0.4  # the share of its turns that the move of a trip keeps: it often saves, but little

# Bookkeeping, in units of work.
MOVE_WORK, PUSH_WORK, TRY_WORK = 10, 4, 12
BURST_WORK, BURST_OPERATIONS = 60, 50
RENEW_WORK, OFFER_WORK = 300, 3000  # for each task
EVERY_RECORD = 100  # operations; in a larger shop storing each best plan would take longer than finding it
SWEEP_STEP, SWEEP_SPREAD = 0.05, 50  # operations; places are found by walking from the last move's
LEAST_EPSILON = 0.5
TIDY_PASSES = 2
