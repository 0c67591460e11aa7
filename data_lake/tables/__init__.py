"""Every table of the lake, by name."""

from data_lake.schema import Table
from data_lake.tables import design, intake, rain, river

TABLES: dict[str, Table] = {table.name: table for module in (intake, rain, river, design) for table in module.TABLES}
VIEWS = [table for table in TABLES.values() if table.public]
