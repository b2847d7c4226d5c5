"""What the results mean.

Each analysis is the module of its name. `part(job, index)` computes one job's share as plain JSON, and
`collect(job, parts)` joins them.
"""
