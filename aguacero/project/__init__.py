"""A project folder and the three files in which the hydrologist describes it."""
