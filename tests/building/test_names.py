import pytest

from kokoh.building.drawing import Layer
from kokoh.building.grades import cylinder_mpa, fc_in, fy_in, yield_mpa
from kokoh.building.materials import stuff_of_layer
from kokoh.building.rooms import occupancy_of
from kokoh.codes.sni1727.live_loads import OCCUPANCIES


@pytest.mark.parametrize(
    ("name", "fc"),
    [
        ("Beton K-300", 24.4),  # 0.83 x 300 x 0.0981
        ("Beton K250", 20.4),
        ("Beton fc' 25 MPa", 25),
        ("f'c = 29,05", 29.1),
        ("Concrete C25/30", 25),
        ("concrete_prefab_C45_55", 45),
        ("现浇混凝土C30-200 x 600 mm", 24),
        ("HA-25, Yc=1.5", 25),
        ("Concrete 4000 psi", 27.6),
        ("Concrete K300x300", None),
        ("Concrete column C1", None),
        ("Concrete B20x40", None),
    ],
)
def test_concrete_grades(name, fc):
    assert fc_in(name, of_concrete=True) == (fc and pytest.approx(fc, abs=0.051))


@pytest.mark.parametrize(
    ("name", "fy"),
    [
        ("BJ 41", 250),
        ("Baja BJ-37", 240),
        ("STEEL/S275J0", 275),
        ("SS400", 245),
        ("A992: fu=65 fy=50", 345),
        ("WF", None),
    ],
)
def test_steel_grades(name, fy):
    assert fy_in(name, of_steel=True) == fy


def test_strengths_in_any_unit():
    assert [cylinder_mpa(value) for value in (30, 30e3, 30e6, 300, 0)] == [30, 30, 30, 24.4, None]
    assert [yield_mpa(value) for value in (345, 345e3, 345e6, 50)] == [345] * 4


@pytest.mark.parametrize(
    ("name", "stuff"),
    [
        ("Beton bertulang", "concrete"),
        ("K-350", "concrete"),
        ("Stahlbeton", "concrete"),
        ("コンクリート-構造2", "concrete"),
        ("Железобетон", "concrete"),
        ("Hormigón", "concrete"),
        ("Bata merah", "brickwork"),
        ("Beton ringan (Hebel)", "aerated block"),
        ("Masonry - Concrete Block", "block"),
        ("混凝土砌块", "block"),
        ("Timber C24", "timber"),
        ("BJ 37", "steel"),
        ("Metal - Stud Layer", "studwork"),
        ("<Unnamed>", None),
        ("C24", None),
    ],
)
def test_materials(name, stuff):
    assert getattr(stuff_of_layer(Layer(name)), "name", None) == stuff


@pytest.mark.parametrize(
    ("name", "use"),
    [("R. Kelas 2A", "school"), ("Gudang Kantor", "storage-light"), ("KAMAR TIDUR", "residential"), ("Lobi", "lobby")],
)
def test_rooms(name, use):
    assert occupancy_of(name) == use
    assert use in OCCUPANCIES


def test_most_room_names_tell_nothing():
    assert {occupancy_of(name) for name in ("Room 101", "Toilet", "Label", "Hall")} == {None}
