"""Compare simulated years with the records."""
