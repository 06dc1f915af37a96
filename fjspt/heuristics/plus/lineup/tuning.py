"""The numbers of the search on the order of jobs, each with its reason.

They were chosen on `suites/factory` and on `order_book` of `benchmarks/recipes.py` with seeds below 10.
`benchmarks/week.py` judges a change on others. Costs are in units of time, of a job of the mean weight.
"""

# Booking.
LOOK_BACK = 300  # tasks of one resource; free time further back is too small to be of use, or it would be gone
EMPTY_RUN_PRICE = 0.5  # beside the trip's departure: it takes the vehicle from other jobs
GREEDS = 2.0, 0.5, 6.0  # for a unit of machine time, beside the operation's end; the fuller the shop, the more it takes
# For the energy of a unit of time. How much of it the dates can afford is not known, so all are tried.
THRIFTS = 3000.0, 300.0, 100.0, 30.0, 10.0, 3.0, 1.0
THRIFTY_TRIES, LESS_THRIFT = 3, 6.0  # for a job that thrift makes late; the last try has none
LATE_PRICE = 20.0  # of missing a deadline or a pin, beside the tardiness

# Orders by the apparent cost of tardiness.
SCARCITY = 2  # a machine's time counts with this power of its load
PATIENCES = 0.03, 0.003, 0.01, 0.1  # shares of the makespan: slack of so much takes a factor e off a job's claim
STAGES = 200  # in a large shop the jobs are ranked anew only so often

# Windows. A short one that is annealed well beats a long one that is not.
MOVES_PER_PAIR = 20  # of a window's jobs, if it is to be annealed well
JOBS_PER_MACHINE = 1.0  # but it must hold the jobs that are in the shop together
WINDOWS = 10, 100
WHOLE = 1.3  # a window that is short of all jobs by less than this factor takes them all
WORK_PRICE = 0.01, 0.1  # drawn for each pass, as is the next
END_PRICE = 0.01, 0.05

# Annealing. Times are in mean operations.
HOT = 0.7, 1.5
COOLING = 20
HOPE = 5.0
REACH = 2.0  # a move's length is a uniform share of the window to this power, so near is likelier than far
FOCUS, DRAWS = 0.5, 6  # that share of the moves that bring a job forward draw up to so often for a late one
JOBS_PER_CALL = 200  # about a millisecond
