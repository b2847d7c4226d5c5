"""The typed, closed configuration: its schema, its loader and its messages."""
