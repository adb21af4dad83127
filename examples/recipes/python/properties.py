"""Each real-valued property of each material, in SI units: properties.py FILE."""

import sys

import ifc_materials

print("material\tproperty\tvalue_si")
for material in ifc_materials.open(sys.argv[1]).by_type("IfcMaterial"):
    for it in material.properties():
        try:
            if isinstance(it.value, float):
                print(material.id(), it.name, f"{it.si:.9g}", sep="\t")
        except ifc_materials.UnitError as error:
            print(f"warning: {it.name} of #{material.id()}: {error}", file=sys.stderr)
