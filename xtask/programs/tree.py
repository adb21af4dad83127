"""What tree.rs prints, by IfcOpenShell."""

import sys

import ifcopenshell


def children(parent):
    links = [link for link in parent.IsDecomposedBy if link.is_a("IfcRelAggregates")]
    found = [child for link in links for child in link.RelatedObjects]
    if parent.is_a("IfcSpatialStructureElement"):
        found += [child for link in parent.ContainsElements for child in link.RelatedElements]
    return found


def size(value):
    if isinstance(value[0], str) and not value.is_a("IfcLogical"):
        return len(value[0])
    return value[0] if type(value[0]) in (int, float) else 0


def print_properties(product):
    for link in product.IsDefinedBy:
        for item in getattr(getattr(link, "RelatingPropertyDefinition", None), "HasProperties", None) or ():
            value = getattr(item, "NominalValue", None)
            if value is not None:
                print("value", product.id(), item.id(), value.is_a(), f"{size(value):.6f}", sep="\t")


def print_items(product):
    for shape in product.Representation.Representations if product.Representation else ():
        for item in shape.Items or ():
            if item.is_a("IfcMappedItem"):
                what = f"mapped {item.MappingSource.id()}"
            elif item.is_a("IfcExtrudedAreaSolid"):
                what = f"extruded {item.Depth:.6f}"
            else:
                what = "geometric" if item.is_a("IfcGeometricRepresentationItem") else "other"
            print("item", product.id(), item.id(), what, sep="\t")


for path in sys.argv[1:]:
    print("file", path, sep="\t")
    model = ifcopenshell.open(path)
    pending = list(model.by_type("IfcProject"))
    while pending:
        parent = pending.pop()
        for child in children(parent):
            print("child", parent.id(), child.id(), child.is_a(), sep="\t")
            if child.is_a("IfcProduct"):
                print_properties(child)
                print_items(child)
            pending.append(child)
