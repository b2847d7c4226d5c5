"""Good prices for a window's LP, by a primal-dual first-order method (PDHG) with reflected Halpern steps.

Grid flows and unmet heat are no variables here, but limits on their duals. The ends are always closed, and
the mass is a second level of the tank: `certificate` is exact about both. Start at `method.py`.
"""
