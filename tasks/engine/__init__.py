"""Jobs, their cache, the processes that compute them, and the run that strings the stages together."""
