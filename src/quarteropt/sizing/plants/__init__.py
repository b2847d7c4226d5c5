"""The search on whole years: plants list their candidates, one each is picked, and the whole is verified."""
