"""The search over designs: reduction, bounds and SAHC (the paper's outer optimisation). It knows no files."""
