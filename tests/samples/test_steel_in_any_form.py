"""One steel frame, written as profiles, as bare outlines and as triangles."""

import kit
import pytest
from kit import STEEL

import kokoh

PROJECT = """
site = {ss = 0.3, s1 = 0.1, site_class = "SC"}
building = {occupancy = "office", system = "steel-ocbf"}
"""
BRACES = {
    ((0, 0), (6, 0)): kit.Pipe(0.1143, 0.006),
    ((0, 5), (6, 5)): kit.Box(0.1016, 0.1016, 0.00635),
    ((0, 0), (0, 5)): kit.Angle(0.15, 0.15, 0.015),
    ((6, 0), (6, 5)): kit.Tee(0.15, 0.2, 0.009, 0.014),
}


def ratios(folder, style):
    column, beam = kit.ISection(0.25, 0.25, 0.009, 0.014, 0.016), kit.ISection(0.35, 0.175, 0.007, 0.011, 0.014)
    model = kit.frame((6,), (5,), (3.5,), column=column, beam=beam, material=STEEL)
    model = model.change("Kolom A1 L1", section=kit.KingCross(0.3, 0.15, 0.0065, 0.009)).add(
        kit.Beam("Balok anak", (3, 0, 3.5), (3, 5, 3.5), kit.Channel(0.25, 0.09, 0.009, 0.013), material=STEEL),
        *(
            kit.Brace(f"Bresing {k}", (*foot, 0), (*head, 3.325), section, material=STEEL)
            for k, ((foot, head), section) in enumerate(BRACES.items())
        ),
    )
    folder.mkdir()
    (folder / "frame.toml").write_text(PROJECT, encoding="utf-8")
    results = kokoh.check(model.write(folder / "frame.ifc", style))._assessment.elements
    steel = [one for one in results if one.element.material.grade]
    return {(one.element.name, c.id): c.ratio for one in steel for c in one.checks if c.ratio is not None}


def test_every_check_has_the_same_ratio(tmp_path):
    profiles = ratios(tmp_path / "profiles", kit.Style())
    assert len({name for name, _ in profiles}) == 13
    for name, style in (("outlines", kit.Style(outlines=True)), ("triangles", kit.Style(solids="triangles", unit="m"))):
        assert ratios(tmp_path / name, style) == pytest.approx(profiles, rel=0.02, abs=1e-4)
