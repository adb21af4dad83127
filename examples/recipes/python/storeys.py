"""Each element's storey, and its classification codes with its type's: storeys.py FILE."""

import sys

import ifc_materials

print("element\tstorey\tcodes")
for element in ifc_materials.open(sys.argv[1]).by_type("IfcElement"):
    if not element.is_a("IfcFeatureElement"):
        storey = element.storey()
        codes = sorted({it.code() or "" for it in element.classifications()})
        print(element.id(), storey.id() if storey else "", " | ".join(codes), sep="\t")
