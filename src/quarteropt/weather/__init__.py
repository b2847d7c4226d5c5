"""Weather records, the Markov model fitted to them, and the years it simulates."""
