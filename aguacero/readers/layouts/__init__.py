"""One module per agency layout, each with `NAME`, `recognises(source)` and `read(source, reading)`.

Modules are found by being here. A file that none recognises is tried as a hand-kept table.
"""
