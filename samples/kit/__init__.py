"""Describe a building as plain data, in metres, and write it as valid IFC in any of several styles.

    model = kit.frame(x_bays=(5, 5), y_bays=(6,), storey_heights=(4, 3.5))
    model = model.change("Kolom B1 L1", section=kit.Rectangle(0.25, 0.25)).remove("Balok A1-B1 L2")
    model = model.add(kit.Wall("Dinding", (0, 0), (5, 0), 0, 4, 0.15, material=kit.BRICK))
    model.write(folder / "model.ifc", kit.Style(beams="centres", unit="foot"))

Elements are described from centre to centre and from floor to floor. The style decides how they are cut.
"""

from kit.elements import Beam, Block, Brace, Column, Element, Flight, Footing, Opening, Slab, Space, Storey, Wall
from kit.fittings import DOOR, WINDOWS, brick_wall, dog_leg_stair, foundations, infill, posted_infill, secondary_beams
from kit.frames import Grid, frame, storey_frame, storeys
from kit.materials import BRICK, PLASTER, STEEL, Layer, Material, concrete
from kit.model import Model
from kit.sections import Circle, Outline, Point2, Rectangle, Section, box
from kit.steel import Angle, Box, Channel, ISection, KingCross, Pipe, Rod, Tee
from kit.style import STYLES, Style, random_style
from kit.writer import guid

__all__ = [
    "BRICK",
    "DOOR",
    "PLASTER",
    "STEEL",
    "STYLES",
    "WINDOWS",
    "Angle",
    "Beam",
    "Block",
    "Box",
    "Brace",
    "Channel",
    "Circle",
    "Column",
    "Element",
    "Flight",
    "Footing",
    "Grid",
    "ISection",
    "KingCross",
    "Layer",
    "Material",
    "Model",
    "Opening",
    "Outline",
    "Pipe",
    "Point2",
    "Rectangle",
    "Rod",
    "Section",
    "Slab",
    "Space",
    "Storey",
    "Style",
    "Tee",
    "Wall",
    "box",
    "brick_wall",
    "concrete",
    "dog_leg_stair",
    "foundations",
    "frame",
    "guid",
    "infill",
    "posted_infill",
    "random_style",
    "secondary_beams",
    "storey_frame",
    "storeys",
]
