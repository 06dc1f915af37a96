"""The stronger form of QQD: long annealing and tabu runs from the best elites, on all cores."""
