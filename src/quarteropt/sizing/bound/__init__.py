"""The proven lower bound: the L-shaped method, and what it is checked against."""
