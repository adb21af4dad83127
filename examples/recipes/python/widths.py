"""Widths of constituents, from the element's `Layer` quantities of the same name: widths.py FILE."""

import sys

import ifc_materials

print("element\tconstituent\twidth_m")
for element in ifc_materials.open(sys.argv[1]).by_type("IfcElement"):
    for part in element.constituents():
        if (metres := element.width_from_quantities(part)) is not None:
            print(element.id(), part.id(), f"{metres:.9g}", sep="\t")
