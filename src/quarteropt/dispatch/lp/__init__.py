"""The LP of inverter pumps: its solvers, and the bounds that its prices give."""
