"""Each element's single values and quantities, with its type's: element-properties.py FILE."""

import sys

import ifc_materials

print("element\tset\tname\tvalue")
for element in ifc_materials.open(sys.argv[1]).by_type("IfcElement"):
    for it in element.properties():
        if it.kind == "single":
            text = "" if it.value is None else str(it.value).lower() if isinstance(it.value, bool) else str(it.value)
            sys.stdout.write(f"{element.number}\t{it.set}\t{it.name}\t{' '.join(text.split())}\n")
