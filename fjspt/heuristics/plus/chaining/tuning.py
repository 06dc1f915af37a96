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
SWEEP_STEP = (
    1 / 1024
)  # of a graph of BURST_TASKS: moves sweep through time, so each finds its place near the last one's
SWEEP_SPREAD = 0.1
EVERY_RECORD = 1500  # tasks; in a larger graph only the end of a burst can be the best, since saving it takes long
EXACT_TIMING_WORK = 1200  # under first_to_last, up to this the decoder times every move
HOPE_BEFORE_TIMING = 0.4  # of a course's hope; more lets moves be timed that only fail

# Aiming. Costs are estimated from the gaps, which is exact, and from delays, which is not.
NOISE = 2.0  # in temperatures, so that near ties all get their turn
BLIND = 1.0  # divided by the tasks: the share of moves that take any place, by which a tiny shop reaches every order
STEEPNESS = 0.2, 1.2  # a delay costs so many times its usual price, drawn evenly
DELAY_PRICE = 2.0  # in idle powers
TOLERANCE = 0.5  # of a trip's mean time: a place may seem so much too early or too late, and still be tried
MOST_PLACES = 24  # that are looked at on one resource
MOST_VEHICLES = 6  # that are looked at for one trip
LOOK_ANYWHERE = 0.3  # the chance of looking from any time within a task's window, and not from its start
LOOK_EARLIER = 0.3  # the chance that an operation may pass the one that ends before its job arrives
LEAST_DRAGGING = 0.1  # the share of moves that take other trips along, where vehicles have no time to spare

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

# Hurrying. Beside the makespan, which few moves change, each resource's time has a price.
MAKESPAN_PRICE = 1.5  # where all vehicles together have the price 1
MACHINE_PRICE = 0.02  # all machines together, for working and for waiting
WORK_PRICE = 0.1  # and for working, on top of that
FULL = 0.88  # a machine's own price rises while it is busier than this share of the bottleneck
BOTTLENECK = 0.9  # which is the vehicles' mean load, or this share of the makespan
PRICE_STEP = 0.03  # after each burst
LEAST_PRICE = 0.001
WAITING_SHARE = 0.3  # of that own price is also paid for waiting
HASTE = 1000.0  # routes are drawn with time so much dearer than energy

# Hurried coolings. Their unit is what a mean trip adds to the cost, or else a share of an operation's time.
OPERATION_SHARE = 0.06
HOT = 0.8, 1.2
WILD = (0.7, 6.0), (1.5, 8.0), (0.7, 2.5), (1.0, 10.0), (0.7, 8.0)
WILD_COURSES = 6
COLD = 0.18
THRIFT = 2.2  # loaded time weighs so much more at first, or the routes freeze before they are short
HOPE = 0.5
PENALTY = 3.0
FIRST_ROUND = 300  # evaluations for each operation and worker
GROWTH = 6
WARM_SHARE = 0.03
REPEAT, REPEAT_BY_SIZE = 2000, 300  # no cooling gains from more than the larger, the latter times the operations
LATE_DELAY = 0.1
HOPEFUL_TASKS = 24
CRITICAL_DRAWS = 4
SWEPT_TASKS = 150
OPERATION_HOPE = 0.3
MAIN_SHARE = 0.8
MILD = 0.3, 0.4
POLISH = 0.1, 0.3
SMALL = 60
AMPLE = 0.7
SMALL_RELAXED_SHARE = 0.5
FIRST_CYCLE = 1000
MOST_CYCLES = 50
RELAXED_SHARE = 0.65
WIDEST_WINDOW = 3000
