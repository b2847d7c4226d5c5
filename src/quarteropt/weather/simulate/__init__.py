"""Turn a model, or given years, into weather at 15 minutes."""
