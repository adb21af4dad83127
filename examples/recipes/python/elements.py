"""Each element, its entity and GlobalId, and the names of its materials: elements.py FILE."""

import sys

import ifc_materials

print("element\tentity\tglobal_id\tmaterials")
for element in ifc_materials.open(sys.argv[1]).by_type("IfcElement"):
    names = sorted({material.Name or "" for material in element.materials()})
    print(element.id(), element.is_a(), element.GlobalId, " | ".join(names), sep="\t")
