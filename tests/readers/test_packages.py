from aguacero.project.settings import Settings
from aguacero.readers import read_bytes
from tests.support import zipped

TABLE = "date,rain_mm\n2020-01-01,1\n"


def outcomes(data, **limits):
    return {r.source_file: (r.status, r.message) for r in read_bytes("a.zip", data, Settings(reading=limits))}


def test_members_are_read_at_any_depth_and_one_bad_member_spoils_nothing():
    found = outcomes(
        zipped({"x/inner.zip": zipped({"A.csv": TABLE}), "bad.csv": "?", "__MACOSX/._A.csv": "x", "~$A.xlsx": "x"})
    )
    assert {name: status for name, (status, _) in found.items()} == {
        "a.zip/x/inner.zip/A.csv": "read",
        "a.zip/bad.csv": "refused",
    }


def test_a_zip_cut_short_is_refused():
    assert "damaged or cut short" in outcomes(zipped({"A.csv": TABLE})[:-30])["a.zip"][1]


def test_the_unpacked_size_is_limited_across_levels():
    inner = zipped({"A.csv": "0" * 700_000})
    found = outcomes(zipped({"1.zip": inner, "2.zip": inner}), max_unpacked_mb=1)
    assert "max_unpacked_mb" in found["a.zip/2.zip"][1]


def test_nesting_is_limited():
    found = outcomes(zipped({"b.zip": zipped({"A.csv": TABLE})}), max_zip_depth=1)
    assert "max_zip_depth" in found["a.zip/b.zip"][1]
