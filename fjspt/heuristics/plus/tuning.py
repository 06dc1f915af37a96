"""The numbers of qqd-plus for plain shops, and those that its other forms share, each with its reason.

They were chosen on `suites/plant`, on the paper's shops, and on fresh shops from `benchmarks/recipes.py` with seeds
below 100 (plants) and 100,000 (traps). Judge a change on others: `benchmarks/steady.py` does.

*Work* is counted in re-timed operations. What a step is charged is a measurement, and stands beside that step.
A *unit* is the idle energy of one operation's time.
"""

# The whole search.
FIRST_SOLUTIONS = 0.2  # at most this share of the budget; only a huge shop uses it up
REACHING_DEADLINES = 0.3  # for tabu search, which gets on time sooner than annealing does
ENERGY_AT_MAKESPAN = 0.12  # the second objective must not starve the first
MOST_CELLS = 500  # in the archive: more alternatives than anyone reads
ARCHIVE_BYTES = 2**27
WORKER_CELLS = 32  # a round's few best finds
RUNNER_UP = 0.5  # the chance of passing over a parent for the next best
# A call of a kernel takes some milliseconds. It is sized by work, so that a run on evaluations repeats exactly.
WORK_PER_CALL = 600_000
TABU_WORK_PER_CALL = 200_000

# First solutions. Haste is the price of time in units of the mean power.
HASTE_FOR_MAKESPAN = 100, 10
HASTE_WHERE_TIME_COSTS = 0, 0.1, 1, 10  # how much time matters is not known beforehand, so a wide range is tried
BALANCING_PASSES = 3  # loads have settled by then
TIME_PRICE = 0.1  # of haste, for travel and for any machine
CROWDING_POWER = 8.0  # so steep that only the fullest machines cost more
LIST_SCHEDULES = 6  # for each set of routes; later ones seldom gain

# Annealing rounds, in evaluations for each operation and worker.
FIRST_ROUND = 100  # enough for an easy shop to meet its bound
GROWTH = 5
WARM_SHARE = 0.04  # rounds grow until one would take this share of what is left; one long cooling beats several
CLOSE_WARM_SHARE = 0.2  # the same where the bound may be met at any moment
MAIN_SHARE = 0.6  # of what is left then; a milder cooling polishes its result with the rest
# A small shop gets many coolings, since none gains from being longer than the larger of these.
REPEAT = 1000
REPEAT_SQUARED = 0.15  # times the operations squared
BRIEF_REPEATS = 40  # of these, for a second objective

# Temperatures, in units. A cooling starts at one drawn from a range.
HOT = 0.7, 1.2  # jobs can still pass each other; half of this is clearly worse, and twice as much no better
MILD = 0.2, 0.3  # keeps the jobs' order, and mends routes
ANY = 0.25, 2.5  # for repeats, which should differ
COLD = 0.055  # hardly any move uphill is taken
POLISH, POLISH_COLD = (0.05, 0.1), 0.01  # for fitting vehicles to a plan that was made without them
QUENCH = 0.05  # the last part of a cooling, over which the temperature falls to 0
LEAST_TEMPERATURE = 0.04  # of the cold one, since the learner's reward divides by it
UNIT_ENERGY = 0.02  # this share of an operation's energy is added to the unit, for shops that idle for nothing

# The excess is the energy above the cheapest routes, in units for each operation.
# With less than CLOSE, the few waits left are best mended by moves that reach far, on the machines in use. So
# there are neither windows nor scouting, and less heat.
CLOSE, CLOSE_HEAT = 0.06, 0.45
LITTLE_EXCESS = 0.005  # with less, all temperatures are lowered, or they would scatter the routes
NEGLIGIBLE = 1e-4
LATE_EXCESS = 1.0  # stands for that of a late schedule, which says nothing of one on time

# Thrift: early in a cooling, processing and transport energy weigh more than idle energy. Otherwise jobs freeze on
# dear routes that they cannot leave without opening gaps.
THRIFT = 1.7  # where the excess is one unit for each operation; it grows with the cube root of less
MUCH_IDLING = 0.25  # units for each operation, at which holding jobs to cheap routes only adds to the idling
THRIFT_RANGE = 1.0, 8.0
THRIFTY = 0.7  # the part of a cooling over which it falls to 1; the rest is needed to close the gaps

# Lateness has a price, which finds its level by itself.
PENALTY = 3.0  # at the start, in idle powers
FIRM = 1000.0  # times that, where a late schedule could not be mended
PENALTY_STEP = 0.02  # after each burst
LATE_SHARE = 0.3  # of the bursts end late at that level: crossing late schedules helps, and dwelling there does not
LEAST_PENALTY, MOST_PENALTY = 0.01, 100.0  # times the first, so that it comes back soon

# Wild coolings, for small shops whose times and powers differ widely.
WILD = 0.8  # their share of the repeats
WILD_SIZE = 30  # operations; above, that share falls with the square, since short coolings get nowhere
WILD_COURSES = 12  # short coolings in one repeat: narrow optima are found by many starts, not by long ones
WILD_COLD = 30.0  # they end up to so many times colder than usual, for the shop's smallest energies
WILD_COOLING = 5.0  # and at least so many times colder than they began
WILD_THRIFT = 2.0  # up to this, or down to its inverse
WILD_PENALTY = 300.0  # up to so many temperatures for an operation's time: some never cross a late schedule
TILT = 0.5  # the share that is barred from choices of the best schedule
MOST_BARRED = 3  # operations; more would bar the optimum too
PIN = 0.3  # the chance that such an operation is held to one machine instead

# Scouting for the set of machines.
SCOUT_SHARE = 0.3  # at most; a wrong set costs several percent, and this much less annealing a tenth of one
SCOUT_ROUND = 100  # the shortest cooling that tells sets apart
FEWEST_TRIALS = 3  # with room for less there is no scouting
TRIALS = 0.6  # their share; the finals take the rest
SCOUT_PATIENCE = 2.0  # trials without a new leader, for each machine that could be closed or opened
FINALISTS = 4  # short coolings are too noisy to pick just one
OPEN, SWAP = 0.25, 0.25  # the chances that a kick opens a machine, or opens one and closes another; else it closes one
REFUGE_NOISE = 0.5  # spreads a closed machine's work over those that are up to so much dearer
MOST_REDRAWS = 10  # of a kick that leads to a known set
# Under until_makespan, an estimate proposes sets.
BY_ESTIMATE = 0.8  # its share of the trials; kicks cover what it cannot see
ESTIMATING = 0.3  # its share of their time
MOST_PRICED = 1_000_000  # pairs of consecutive choices, above which one estimate takes too long
PRICING_PASSES = 50  # the prices are then good to a few tenths of a percent
PRICING_STEP = 0.6  # smaller steps do not get there, and larger ones swing
LEAST_SHARE = 0.02  # of the mean idle power: a share can only be scaled, so none starts at 0
MOST_CLOSED = 3  # machines looked at for closing in turn, and for swapping
DESCENTS = 2  # from the best sets so far, besides the one from the leader
RAMP = 0.0, 1.2  # times the leader's, drawn anew each time, since fewer machines have less
HOPELESS = 0.01  # a set estimated so much above the leader is not tried
GIVE_UP = 0.02  # and an estimate is not finished once it is so much above its neighbour

# Bursts, and the learner that picks their moves.
BURST_WORK = 40  # times the places in the window: some dozens of moves
MOVE_WORK = 30  # the charge for proposing a move
BURSTS_PER_OFFER = 8  # on the whole schedule, between offers to the archive
STAGES = 5  # equal parts of a cooling, which are the learner's states
LEAST_EPSILON = 0.4  # moves work through each other, so none may die out
FORGETTING = 0.02  # a move's share is that of about the last fifty bursts
HOPE = 3.0  # units of idle energy that one move is believed to win back at most; 1 already loses good moves

# Windows.
BLOCK = 16  # places between two marks, or as many as there are machines, since a mark copies each one's time
WINDOW_BLOCKS = 3  # a few operations of each machine
FEWEST_WINDOWS = 2  # in a shorter order, re-timing all of it costs no more
WIDEST_WINDOWED = 64  # machines; the tails cost their square
JOB_WORK = 4  # for each job: a burst in a window does at least this work, to pay for finding the exits
WHOLE_SHARE = 0.33  # work on the whole schedule, for moves that reach far, beside that of a sweep
DEADLINE_LANES = 6  # at least; with one, only the latest job would count

# Aiming a change of machine.
AIM = 0.9  # the share of such bursts that aim; blind ones find what the estimate misjudges
LONGEST_AIMED = 130  # places in the window, since aiming looks at them all
STEEPNESS = 14.0  # a delay costs the idle power of one machine or, drawn evenly, of up to so many more
RELIEF = 0.7  # the share of a critical operation's idle energy that taking it away is expected to save
TRADE_RELIEF = 0.5  # of that, where another takes its place
SLACK_WEIGHT = 2.0  # with slack of half its time, an operation holds nothing up
AIM_NOISE = 0.5  # in temperatures, so that near ties all get their turn

# The chances within moves. Near is likelier than far, and no way is so rare that a short cooling would miss it.
PASS_ANOTHER = 0.4  # overtake: goes on past one more operation
JOB_KEEPS_PACE = 0.5  # overtake: the rest of the job moves by as much time, and not only as far as it must
STAY_NEAR = 0.7  # reassign: keeps about its time
EXCHANGE_FURTHER = 0.3  # exchange: takes the place of one further off
THIRD_MACHINE = 0.2  # exchange: the other one goes to a third machine
EXCHANGE_REFUND = 0.5  # exchange: the share of the extra energy that the other one is believed to win back
REROUTE_REACH = 2  # reroute: takes up to so many operations after the drawn one, and one fewer before it
JIGGLE_ROUTE = 0.5  # reroute: the operations change their places too
OPEN_MACHINE = 0.4  # reinsert job: comes first, where machines wait for work
OPEN_ALONE = 0.5  # reinsert job: then only its first operation moves
NEW_ROUTE = 0.25  # reinsert job: otherwise it takes a new route
MOST_SLACK = 3.0  # reinsert job: waits up to so many times its operations' time
SWAP_FURTHER = 0.5  # swap jobs: with one further off
SWAP_FROM_START = 0.5  # swap jobs: their earlier operations too
SWAP_UP_TO_THERE = 0.3  # swap jobs: not their later ones
SWAP_MACHINES = 0.3  # swap jobs: their machines too
HURRY, PUT_OFF = 0.3, 0.2  # close gap: hurries the job, or puts the wait off; else it fills the gap
FILL_FROM_AFAR = 0.5  # close gap: looks anywhere later
TAKE_FILLER = 0.7  # close gap: takes one that is ready, so that the second gets a turn too
MOST_FILLERS = 12

# Switching on, under first_to_last.
EXACT_TIMING_WORK = 600  # up to this the decoder times every move; the walk's own guess misses tiny shops' optima
RELOAD = 0.5  # the chance of taking over the decoder's times after an offer
SWITCH_SOONER, SWITCH_LATER = 0.12, 0.4  # close gap: switches a machine on at another time instead
SOONER_BY = 2.0  # at most so many operations' time
OPENER_STAYS, OPENER_MAKES_ROOM = 0.6, 0.2  # a new first operation keeps its time, or ends as the old one starts

# Tabu search.
POPULATION = 8
POPULATION_KEPT = 1.5  # it is whole while 1 / this of the budget is left, and then shrinks, so the best get the end
TABU_ROUNDS = 40  # in a phase, where the shop is small enough: five generations
FIRST_TABU_ROUND = 5  # steps for each operation; rounds double from there
LONGEST_TABU_ROUND = 2  # steps for each operation squared, after which a run only circles
SPARE_TABU_STEPS = 200  # added to that, for tiny shops
MOST_DEAD_ENDS = 50  # rounds in a row whose critical paths allow no move
TWINS = 0.1  # members that differ in fewer than this share of their machine neighbours count as one
BLEND = 0.3, 0.7  # one parent's weight, so that a child falls back to neither
WHOLE_ROUTES = 0.5  # the chance that jobs inherit whole routes, which keeps their trips short
SHAKE = 0.3  # a lone member's jobs move by up to this share of the makespan
SHAKEN_OPERATIONS = 3  # and about so many operations change their machine
FARTHEST = 100  # the most operations that one passes within a block, which keeps a step linear in the shop
MACHINE_BAN, ORDER_BAN = 5, 3  # the fewest steps for which a move may not be undone
BAN_SPREAD = 4  # up to so many times as long again, at random, which breaks cycles
WORKLOAD_WEIGHT = 0.3  # of a change in processing time, beside the estimate: it keeps the machines from filling up
