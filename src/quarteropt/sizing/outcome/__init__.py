"""What a finished search hands over: the files, the summary and what the plant is worth."""
