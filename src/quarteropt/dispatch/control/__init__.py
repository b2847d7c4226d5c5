"""Real controllers, which run the plant step by step without knowing the future."""
