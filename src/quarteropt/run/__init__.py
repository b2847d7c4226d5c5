"""A run's folder: where its files lie, when they are stale, and how a job starts."""
