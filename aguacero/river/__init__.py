"""River records: ratings, discharge and annual peaks."""
