"""Turn weather into the profile sets that a subproblem needs (the paper's DTS)."""
