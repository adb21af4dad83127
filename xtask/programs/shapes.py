"""Each product's GlobalId, its count of triangles and its bounding box in millimetres."""

import sys

import ifcopenshell
import ifcopenshell.geom

settings = ifcopenshell.geom.settings()
settings.set("use-world-coords", True)
rows = []
for shape in ifcopenshell.geom.iterate(settings, ifcopenshell.open(sys.argv[1])):
    axes = [shape.geometry.verts[axis::3] for axis in range(3)]
    box = [round(1000 * end(axis)) for axis in axes for end in (min, max) if axis]
    rows.append(f"{shape.guid} {len(shape.geometry.faces) // 3} {box}")
print("\n".join(sorted(rows)))
