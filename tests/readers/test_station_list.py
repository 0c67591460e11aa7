import pytest

from aguacero.errors import UsageError
from aguacero.project.stations import StationInfo, load_stations


def load(tmp_path, text):
    (tmp_path / "stations.csv").write_text(text, "utf-8")
    return load_stations(tmp_path / "stations.csv")


@pytest.mark.parametrize(
    "text",
    [
        "station,name,lat,lon,elevation_m\n007,Peña,-12.5,-70.25,900",
        "Código;Estación;Latitud;Longitud;Altitud (msnm)\n007;Peña;-12,5;-70,25;900",
        "Clave\tNombre\tLatitud\tLongitud\tElevación\n007\tPeña\t12° 30' S\t70°15'00'' O\t900",
    ],
)
def test_the_usual_headings_and_angles(tmp_path, text):
    assert load(tmp_path, text) == {"007": StationInfo("007", "Peña", -12.5, -70.25, 900)}


def test_two_columns_of_one_meaning_are_refused(tmp_path):
    with pytest.raises(UsageError, match="two columns could be latitude"):
        load(tmp_path, "id,lat,latitud,lon\nA,1,2,3")
