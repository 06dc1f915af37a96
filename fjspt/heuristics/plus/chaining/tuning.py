"""The numbers of the annealer for graphs of tasks, each with its reason. Its energy coolings use `plus/tuning.py` too.

They were chosen on Mk1-10 and MFJS with two vehicles, and on `suites/factory`. `benchmarks/changeover.py` judges a
change on fresh shops as well.
"""

# First solutions: how much a unit of a job's urgency weighs beside a unit of a set-up or an empty run.
URGENCIES = 0.02, 0.005, 0.02, 0.3, 100.0
MOST_QUEUES = 60  # families that a machine looks at before it picks its next operation

# Bursts.
MOVE_WORK = 40  # the charge for proposing a move
BURST_TASKS = 400  # a burst is as long as for a graph of at most so many tasks
BURSTS_PER_OFFER = 16
STALE_MOVES = 10  # moves are aimed by slack that is at most so many accepted moves old
STOCK_WORK = 8  # but stock is not taken again before so much work for each task
# In a graph of more than SWEPT_TASKS, moves sweep through time, so that each finds its place near the last one's.
SWEPT_TASKS = 150
SWEEP_STEP, SWEEP_SPREAD = 1 / 1024, 0.1  # as shares of a graph of BURST_TASKS
WIDEST_WINDOW = 3000  # tasks; a move that reorders more costs as much as many others, and seldom pays
EVERY_RECORD = 1500  # tasks; in a larger graph only the end of a burst can be the best, since saving it takes long
EXACT_TIMING_WORK = 1200  # under first_to_last, up to this the decoder times every move
HOPE_BEFORE_TIMING = 0.4  # of a course's hope; more lets moves be timed that only fail
HOPEFUL_TASKS = 24  # in a graph this small every move is timed, since that is cheap and no optimum may be shut out

# Aiming. Costs are estimated from the gaps, which is exact, and from delays, which is not.
NOISE = 2.0  # in temperatures, so that near ties all get their turn
BLIND = 1.0  # divided by the tasks: the share of moves that take any place, by which a tiny shop reaches every order
BLIND_NOISE = 1e6  # in temperatures, which drowns every estimate
CRITICAL_DRAWS = 4  # where machines are the bottleneck, a hurried move draws again so often while its task has slack
STEEPNESS = 0.2, 1.2  # a delay costs so many times its usual price, drawn evenly
DELAY_PRICE = 2.0  # in idle powers
LATE_DELAY = 0.1  # and this share of the price of lateness on top, where there are deadlines
TOLERANCE = 0.3  # of a trip's mean time: a place may seem so much too early or too late, and still be tried
MOST_PLACES = 24  # that are looked at on one resource
MOST_VEHICLES = 6  # that are looked at for one trip
LOOK_ANYWHERE = 0.3  # the chance of looking from any time within a task's window, and not from its start
LOOK_EARLIER = 0.3  # the chance that an operation may pass the one that ends before its job arrives
LEAST_DRAGGING = 0.05  # the share of moves that take other trips along, where vehicles have no time to spare

# The chances within moves.
LONGER_SEGMENT = 0.5  # move trips: takes the next trip too
FARTHER = 4.0  # move trips: if it drags, it looks up to so many operations' time beyond the job's other trips
CROSSING_REACH = 4.0  # exchange trips: the two pieces begin within so many trips' time
LONGEST_PIECE = 5
SWAP_TAILS = 0.2
WHOLE_BATCH = 0.4  # overtake: takes the operations of its family around it
LONGER_BATCH = 0.9
PASS_ANOTHER, PASS_BATCH = 0.4, 0.8
ONE_MACHINE = 0.4  # reroute: one operation takes any other machine; else a stretch takes a cheap route
LONGER_STRETCH = 0.45
ROUTE_NOISE = 20.0  # up to so many temperatures for each choice
START_ANYWHERE = 0.5  # reinsert job: begins at any time for which it has the slack
SWITCH_SOONER = 0.3  # switch on: else later
# Switching on under calendars, where the decoder times every move.
SWITCH_WITH_MOVE = 0.3  # another move proposes other times too, since its order may need them
SWITCH_AFRESH, OTHERS_AFRESH = 0.1, 0.3  # all machines go back to time 0, or those that do not shift
SWITCH_TO_TASK = 0.25  # the shift aims at another operation, and not at an opening or a closing
NEXT_SPAN = 0.5

# Hurrying. Beside the makespan, which few moves change, each resource's time has a price.
MAKESPAN_PRICE = 1.5  # where all vehicles together have the price 1
MACHINE_PRICE = 0.02  # all machines together, for working and for waiting
WORK_PRICE = 0.1  # and for working, on top of that
FULL = 0.95  # a machine's own price rises while it is busier than this share of the bottleneck
BOTTLENECK = 0.9  # which is the vehicles' mean load, or this share of the makespan
PRICE_STEP = 0.03  # after each burst
LEAST_PRICE = 0.001
WAITING_SHARE = 0.3  # of that own price is also paid for waiting
HASTE = 1000.0  # routes are drawn with time so much dearer than energy

# Hurried coolings. Their unit is what a mean trip adds to the cost, or else a share of an operation's time.
OPERATION_SHARE = 0.06
HOT = 0.8, 1.2  # the first temperature is drawn between these, for a cooling that forgets its parent
MILD = 0.3, 0.4  # for one that keeps the parent's routes
POLISH = 0.1, 0.3  # and for one that only mends the trips
COLD = 0.18
THRIFT = 2.8  # loaded time weighs so much more at first, or the routes freeze before they are short
HOPE = 0.3  # timing is believed to win back at most so many trips
OPERATION_HOPE = 0.3  # and so many operations, as far as the machines are the bottleneck
PENALTY = 3.0  # the first price of a unit of lateness

# A small shop's coolings. They draw from these ranges the first temperature, as a multiple of the makespan's price,
# its fall, the thrift, the hope and that price.
WILD = (0.5, 2.0), (3.0, 7.0), (0.6, 1.6), (1.0, 10.0), (1.2, 5.0)
WILD_COURSES = 16  # in each round
WILD_LENGTH = 400  # evaluations for each operation
DEPARTURE = 0.3  # of each, before its outcome is sought
LENIENCY = 0.007  # the mean share by which an outcome may be worse, and still be the next parent

# Rounds. Their lengths are evaluations for each operation and worker.
TINY, SMALL = 36, 60  # operations; between them, long coolings take over from many short ones
FIRST_ROUND = 300
GROWTH = 6
WARM_SHARE = 0.03  # of the phase: the longest of the rounds that lead up to the main one
MAIN_SHARE = 0.8  # of the rest; mild coolings take what that leaves
REPEAT, REPEAT_BY_SIZE = 2000, 300  # no cooling gains from more than the larger, the latter times the operations

# Planning without the fleet.
AMPLE = 0.7  # vehicles that are busy for less than this share of the makespan have time to spare
RELAXED_SHARE = 0.65  # of a cycle; the rest polishes with the vehicles
SMALL_RELAXED_SHARE = 0.6  # of the phase at most, in a small shop, whose optimum may lie far from any without the fleet
FIRST_CYCLE = 1000  # its cycles begin with this length, and double
MOST_CYCLES = 50  # each sets up a search, which a tiny shop would otherwise do thousands of times

# The tardiness. Temperatures are in mean operations, and far higher than for the makespan: a move delays many jobs.
TARDY_EFFORT = 600  # evaluations for each operation that afford the temperature 1; it grows with their square root
TARDY_HOT = 0.1, 1.5  # within these
TARDY_COOLING = 20
TARDY_HOPE = 0.3
TARDY_PRICE = 1.5  # of a job of the mean weight, beside the prices of the resources' time
TARDY_WILD = 1.0, 20.0  # a small shop's coolings are so much hotter than for the makespan
TRAIL_SHARE = 0.6  # of a tiny shop's phase; only the order of whole jobs gets it across a night
CYCLES_SHARE, LAST_HEAT = 0.85, 0.4  # the rest polishes the best of all cycles, at this share of the temperature
CYCLE, CYCLE_SIZE = 50, 200  # a cycle has so many evaluations times the operations times at most so many of them
# The share of a cycle that orders whole jobs, by the logarithm of its evaluations for each operation.
LINEUP_SHARES = (4.0, 8.0), (0.85, 0.3)
DEADLINE_LINEUP_SHARE = 0.6  # for another objective, at most this share does so until the deadlines are met

# Planning again. The plan in force holds a longer search's work, so more goes into cooling it and less into new ones.
MENDED_LINEUP = 0.7  # of the usual share
MENDED_SHARE = 0.6  # of the phase, for a mild cooling before the usual ones
