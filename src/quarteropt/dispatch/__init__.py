"""One window and one design in, operation and cost out (the paper's inner optimisation)."""
