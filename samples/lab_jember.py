"""Writes lab-jember.ifc: a six-storey steel laboratory, with eccentrically braced frames in both directions."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import kit
import numpy as np
from kit import STEEL, ISection, KingCross

GRID = kit.Grid((10, 8, 10), (8, 8))
FLOORS_M = (0, 5, 9, 13, 17, 21, 25)
BRACED = (
    ("A1", "B1"),
    ("C1", "D1"),
    ("A3", "B3"),
    ("C3", "D3"),
    ("A1", "A2"),
    ("D1", "D2"),
    ("A2", "A3"),
    ("D2", "D3"),
)
LINK_M = 0.8
DECK_M = 0.12
EDGE_M = 0.15

GIRDER = ISection(0.44, 0.3, 0.011, 0.018, 0.024)
BRACE = ISection(0.3, 0.3, 0.01, 0.015, 0.018)
JOIST = ISection(0.4, 0.2, 0.008, 0.013, 0.016)
TRIMMER = ISection(0.294, 0.2, 0.008, 0.012, 0.018)
STRINGER = kit.Channel(0.2, 0.08, 0.0075, 0.011)
COLUMNS = (
    *[KingCross(0.6, 0.3, 0.012, 0.02)] * 2,
    KingCross(0.6, 0.2, 0.011, 0.017),
    *[KingCross(0.5, 0.2, 0.01, 0.016)] * 2,
    KingCross(0.45, 0.2, 0.009, 0.014),
)
SLOOF = kit.Rectangle(0.35, 0.7)

# In the end bays two joists meet the ends of the link, and so hold them sideways.
JOISTS_Y_M = (1.2, 2.4, 3.6, 4.4, 5.6, 6.8)
JOISTS_X_M = (12, 14, 16)
# The bay B2 has a corridor, and behind it an open hall with the stair.
CORRIDOR_Y_M, LANDING_Y_M = 10.4, 14.2
FLIGHTS_X_M, FLIGHT_M = (13.1, 14.9), 1.5


def beam(name: str, start: kit.Point2, end: kit.Point2, top_m: float, section: kit.Section) -> kit.Element:
    return kit.Beam(name, (*start, top_m), (*end, top_m), section, material=STEEL)


def link_ends(span: tuple[str, str]) -> list[kit.Point2]:
    start, end = np.array(GRID[span[0]]), np.array(GRID[span[1]])
    half = (end - start) / np.linalg.norm(end - start) * LINK_M / 2
    return [(float(x), float(y)) for x, y in ((start + end) / 2 - half, (start + end) / 2 + half)]


def main_frame(number: int, bottom: float, top: float) -> list[kit.Element]:
    level, steel_top = f"L{number}", top - DECK_M
    elements: list[kit.Element] = [
        kit.Column(f"Kolom {point} {level}", GRID[point], bottom, top, COLUMNS[number - 1], material=STEEL)
        for point in GRID.points(GRID.bays)
    ]
    for a, b in GRID.spans(GRID.bays):
        name = "Balok link" if (a, b) in BRACED else "Balok induk"
        elements.append(beam(f"{name} {a}-{b} {level}", GRID[a], GRID[b], steel_top, GIRDER))
    # The braces' axes meet those of the beams.
    drop = DECK_M + GIRDER.depth_m / 2
    for span in BRACED:
        for point, head in zip(span, link_ends(span), strict=True):
            name, foot = f"Bresing {'-'.join(span)} {point} {level}", (*GRID[point], bottom and bottom - drop)
            elements.append(kit.Brace(name, foot, (*head, top - drop), BRACE, material=STEEL))
    return elements


def floor(number: int, top: float) -> list[kit.Element]:
    level, steel_top, roof = f"L{number}", top - DECK_M, top == FLOORS_M[-1]
    elements = []
    for bay in ("A1", "A2", "C1", "C2"):
        x, y = GRID[bay]
        for k, offset in enumerate(JOISTS_Y_M, start=1):
            elements.append(
                beam(f"Balok anak {bay}.{k} {level}", (x, y + offset), (x + 10, y + offset), steel_top, JOIST)
            )
    for bay in ("B1", "B2") if roof else ("B1",):
        y = GRID[bay][1]
        for k, x in enumerate(JOISTS_X_M, start=1):
            elements.append(beam(f"Balok anak {bay}.{k} {level}", (x, y), (x, y + 8), steel_top, JOIST))
    for span in BRACED[:4]:
        for point, (x, y) in zip(span, link_ends(span), strict=True):
            name, inner = f"Balok anak link {'-'.join(span)} {point} {level}", abs(y - JOISTS_Y_M[0])
            elements.append(beam(name, (x, y), (x, inner), steel_top, TRIMMER))
    hall = () if roof else (kit.box(10 + EDGE_M, CORRIDOR_Y_M, 18 - EDGE_M, 16 - EDGE_M),)
    if not roof:
        elements.append(beam(f"Balok anak koridor {level}", (10, CORRIDOR_Y_M), (18, CORRIDOR_Y_M), steel_top, JOIST))
    deck = kit.Slab(
        f"Pelat bondek {level}", GRID.outline(GRID.bays, EDGE_M), top, DECK_M, hall, material=kit.concrete(25)
    )
    return [*elements, deck]


def stair(number: int, bottom: float, top: float) -> list[kit.Element]:
    level, half = f"L{number}", (bottom + top) / 2
    steel_top = half - DECK_M
    elements = [
        beam(f"Balok bordes {name} {level}", start, end, steel_top, JOIST)
        for name, start, end in (
            ("kiri", GRID["B2"], GRID["B3"]),
            ("kanan", GRID["C2"], GRID["C3"]),
            ("belakang", GRID["B3"], GRID["C3"]),
            ("depan", (10, LANDING_Y_M), (18, LANDING_Y_M)),
        )
    ]
    landing = kit.box(12.2, LANDING_Y_M - 0.1, 15.8, 16.1)
    elements.append(
        kit.Slab(f"Bordes {level}", landing, half, DECK_M, predefined_type="LANDING", material=kit.concrete(25))
    )
    risers = round((half - bottom) / 0.17)
    runs = (("bawah", CORRIDOR_Y_M, bottom, LANDING_Y_M, half), ("atas", LANDING_Y_M, half, CORRIDOR_Y_M, top))
    for x, (name, y0, z0, y1, z1) in zip(FLIGHTS_X_M, runs, strict=True):
        steps = kit.Flight(f"Tangga {level} {name}", (x, y0, z0), (x, y1, z1), FLIGHT_M, risers, 0.05, material=STEEL)
        elements.append(steps)
        for side, sign in (("kiri", -1), ("kanan", 1)):
            beside = x + sign * (FLIGHT_M + STRINGER.width_m) / 2
            ends = (beside, y0, z0 - 0.05), (beside, y1, z1 - 0.05)
            elements.append(kit.Beam(f"Balok tangga {level} {name} {side}", *ends, STRINGER, material=STEEL))
    return elements


def walls(number: int, bottom: float, top: float) -> list[kit.Element]:
    """The braced bays are glazed."""
    soffit, openings = top - DECK_M - GIRDER.depth_m, kit.DOOR if number == 1 else kit.WINDOWS
    return [kit.infill(GRID, ("B1", "C1"), f"L{number}", bottom, soffit, openings)]


def foundations() -> list[kit.Element]:
    """The columns stand on the pads, whose tops are flush with the ground floor."""
    usual = kit.foundations(GRID, GRID.bays, pad_m=5, pad_depth_m=1.2, sloof=SLOOF)
    under_stair = kit.Beam("Sloof tangga", (10, CORRIDOR_Y_M, 0), (18, CORRIDOR_Y_M, 0), SLOOF)
    return [*(replace(one, top_m=0) if isinstance(one, kit.Footing) else one for one in usual), under_stair]


def models() -> dict[str, kit.Model]:
    elements = foundations()
    for number, (bottom, top) in enumerate(pairwise(FLOORS_M), start=1):
        elements += [*main_frame(number, bottom, top), *floor(number, top), *walls(number, bottom, top)]
        elements += stair(number, bottom, top) if top < FLOORS_M[-1] else []
    return {"lab-jember": kit.Model("Gedung Laboratorium Jember", kit.storeys(FLOORS_M), tuple(elements))}


if __name__ == "__main__":
    for name, model in models().items():
        print(model.write(Path(__file__).with_name(f"{name}.ifc")))
