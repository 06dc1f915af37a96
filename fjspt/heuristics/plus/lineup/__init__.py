"""Plans a shop job by job, and searches for the order in which the jobs take their turn.

One step here moves a whole job in time, for which the annealer of tasks needs many. That is what due dates ask for.
"""
