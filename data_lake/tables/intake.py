"""Files, stations, findings and runs."""

from dataclasses import replace

from data_lake.schema import Column, declare
from data_lake.tables import columns as c

ANY_STATION = replace(c.STATION, required=False, meaning="The station; null for the whole project.")
VALUE = Column("value", "real", "The value, in mm, m or m³/s.")
SHA256 = Column("sha256", "text", "Hash of the file's content.")
FILE_REPORT = (
    c.SOURCE_FILE,
    SHA256,
    Column("layout", "text", "The layout that was recognised."),
    Column("status", "text", "What became of the file.", values=("read", "skipped", "refused")),
    Column("message", "text", "Why it was skipped or refused, with the line."),
    Column("values_read", "integer", "Values taken in, before copies are merged."),
    Column("values_refused", "integer", "Values that could not be read; see refused_values."),
    Column("assumptions", "text", "What was assumed in reading it, one to a line."),
    Column("plan", "text", "For a table, where it is, its shape and the role of each column."),
    Column("unused", "text", "The columns, rows, tables and sheets that were not read, one to a line, and why."),
    Column("question", "text", "What a refused file leaves open, with the possible answers, as JSON."),
)
READING = (
    c.STATION,
    c.VARIABLE,
    c.SUPPORT,
    c.STEP,
    Column("duration_min", "real", "Duration of a maximum.", "min"),
    c.START,
    c.END,
    VALUE,
    c.STAGE,
    c.UNCERTAINTY,
    *c.PROVENANCE,
)
SPAN = (c.VARIABLE, c.SUPPORT, c.START, c.END)

TABLES = (
    declare(
        "stations",
        "Every station that has data.",
        c.STATION,
        *c.PLACE,
        c.REGION,
        Column("year_start_month", "integer", "The month in which the station's years begin."),
        Column("note", "text", "The note of stations.csv."),
    ),
    declare(
        "files",
        "Every version of every file that has been in the inbox; a zip has a row per member.",
        *FILE_REPORT,
        Column("archive_sha256", "text", "Name of the copy in lake/archive; for a member, that of its zip."),
        Column("run_id", "integer", "The run in which it arrived."),
        Column("in_inbox", "boolean", "Whether this version is in the inbox now."),
    ),
    declare(
        "refused_values",
        "Cells that hold something and could not be read.",
        c.SOURCE_FILE,
        SHA256,
        c.SOURCE_SHEET,
        c.SOURCE_LINE,
        replace(ANY_STATION, meaning="The station, if the row names one."),
        c.VARIABLE,
        Column("text", "text", "The cell as written."),
        Column("reason", "text", "Why it was refused."),
    ),
    declare(
        "conflicts",
        "Values that lost to a different copy, to a later version of their file, or to a larger maximum of their year.",
        c.STATION,
        c.VARIABLE,
        c.START,
        c.END,
        VALUE.but("The value that lost, in mm, m or m³/s."),
        c.SOURCE_FILE,
        c.SOURCE_LINE,
        Column("kept", "real", "The value that won; null if a later version of the file has none."),
        Column("kept_file", "text", "The file that it came from."),
    ),
    declare(
        "findings",
        "What the hydrologist should know about the records and products.",
        ANY_STATION,
        c.VARIABLE,
        c.START,
        c.END,
        Column("rule", "text", "The check that found it."),
        Column("severity", "text", "How much it matters.", values=("info", "warning", "error")),
        Column("message", "note", "The finding, in the project's language."),
    ),
    declare(
        "validations",
        "The result of each expectation of each Great Expectations suite.",
        c.STATION,
        Column("suite", "text", "The suite."),
        Column("rule", "text", "The expectation's rule."),
        Column("success", "boolean", "Whether it held."),
        Column("values_checked", "integer", "Rows tested."),
        Column("values_failed", "integer", "Rows that broke the rule."),
    ),
    declare(
        "runs",
        "Every run that had something to do.",
        Column("run_id", "integer", "Counts from 1."),
        Column("started_at", "time", "Start, in UTC."),
        Column("finished_at", "time", "End, in UTC."),
        Column(
            "status", "text", "Partial: a file was refused or a station failed.", values=("ok", "partial", "failed")
        ),
        Column("version", "text", "Aguacero's version."),
        Column("message", "text", "Why the run failed."),
    ),
    declare(
        "products",
        "What each stage has made of each station, region, basin or file, and the snapshot of the records behind it.",
        Column("stage", "text", "The stage that makes it.", required=True),
        Column("subject", "text", "The station, region, basin or file.", required=True),
        Column("views", "text", "The views that hold it; null for working results."),
        Column("records_run_id", "integer", "The last run whose records it is up to date with.", required=True),
        Column(
            "state",
            "text",
            "Lagging: it awaits the next run of the design products. Stale: its update failed.",
            values=("current", "lagging", "stale"),
        ),
    ),
    declare("rain_readings", "The rain of one file for one station.", *READING, public=False),
    declare("river_readings", "The river records of one file for one station.", *READING, public=False),
    declare(
        "file_reports",
        "How each file was read.",
        *FILE_REPORT,
        Column("clocks", "text", "Whether its times have a stated zone, are as written, or both."),
        public=False,
    ),
    declare(
        "spans",
        "The time that one version of a file covers of each series, blank rows included.",
        c.SOURCE_FILE,
        c.STATION,
        *SPAN,
        public=False,
    ),
    declare(
        "replaced_periods",
        "The time over which later versions of a file replace a series of an earlier one.",
        c.STATION,
        Column("version", "text", "The earlier version, as the subject of the job that read it."),
        c.SOURCE_FILE,
        *SPAN,
        public=False,
    ),
    declare(
        "record_samples",
        "What tells each record from those of other stations.",
        c.STATION,
        c.VARIABLE,
        Column("hashes", "reals", "A sample of hashes of its values with their times."),
        Column("source_files", "text", "The files that hold it, one to a line."),
        Column("namesakes", "text", "Those of them that share a name and seem to be of different stations."),
        public=False,
    ),
    declare("headers", "What files say of their stations.", c.STATION, *c.PLACE, public=False),
    declare(
        "pages",
        "The files of the published site.",
        Column("path", "text", "Path below published/."),
        Column("content", "bytes", "The file."),
        public=False,
    ),
)
