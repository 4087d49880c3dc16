"""The least that any IFC tool does: open a model, mesh it on two threads and write it again."""

import sys

import ifcopenshell
import ifcopenshell.geom

model = ifcopenshell.open(sys.argv[1])
settings = ifcopenshell.geom.settings()
shapes = ifcopenshell.geom.iterator(settings, model, 2, geometry_library="hybrid-cgal-simple-opencascade")
print(sum(1 for _ in shapes), "shapes")
model.write(sys.argv[2])
