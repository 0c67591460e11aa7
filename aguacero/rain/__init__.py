"""Rain records: checks, totals, double mass, gap filling and maxima."""
