"""Charts as Vega-Lite specifications, which the pages draw in the browser."""
