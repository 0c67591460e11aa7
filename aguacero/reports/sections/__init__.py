"""The sections of a station's report. Each module names its `TABLES` and yields its `blocks(station)`."""
