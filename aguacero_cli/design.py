"""Commands that answer a design question."""

from collections.abc import Callable
from typing import Annotated

import typer

from aguacero_cli.options import Format, FormatOption, ProjectOption, parse_minutes


def storm(
    station: Annotated[str, typer.Option(metavar="ID", help="The station.")],
    duration: Annotated[str, typer.Option(metavar="TIME", help="Such as 90min, 2h or 1d.")],
    return_period: Annotated[float, typer.Option(metavar="YEARS", help="Return period.")],
    step: Annotated[
        str | None, typer.Option(metavar="TIME", help="Length of a block; by default up to 24 blocks.")
    ] = None,
    pattern: Annotated[str, typer.Option(metavar="NAME", help="How the depth is laid out.")] = "alternating-blocks",
    project: ProjectOption = ".",
    style: FormatOption = Format.TABLE,
) -> None:
    """Print a design storm from a station's adopted IDF table."""
    from aguacero.design.curves import DepthCurve
    from aguacero.design.hyetographs import ALTERNATING_BLOCKS, design_storm
    from aguacero.errors import UsageError
    from aguacero.project.folder import Folder
    from aguacero_cli.output import print_table, warn
    from data_lake.lookup import adopted_idf

    if pattern != ALTERNATING_BLOCKS:
        raise UsageError(f"There is no pattern '{pattern}'; there is {ALTERNATING_BLOCKS}.")
    duration_min, step_min = parse_minutes(duration), parse_minutes(step) if step else None
    idf = adopted_idf(Folder.find(project).lake, station)
    blocks = design_storm(DepthCurve.of(idf, return_period), duration_min, step_min)
    if style is Format.TABLE:
        total = f"{blocks['depth_mm'].sum():.1f} mm in {duration_min} min"
        print(f"Station {station}, {return_period:g} years: {total} ({idf['method'].iloc[0]}, {pattern}).\n")
    print_table(blocks.drop(columns="warning"), style)
    warn(f"Warning: {warning}" for warning in blocks["warning"].dropna().unique())


COMMANDS: tuple[Callable[..., None], ...] = (storm,)
