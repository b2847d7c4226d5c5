"""Get weather records: from DWD's server, or from the files that a user brings."""
