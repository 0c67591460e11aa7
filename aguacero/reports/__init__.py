"""The published pages: charts, templates and exports."""
