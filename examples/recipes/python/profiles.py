"""Each profile of each element, with its cardinal point: profiles.py FILE."""

import sys

import ifc_materials

print("element\tposition\tshape\tprofile\tmaterial\tcardinal_point")
for element in ifc_materials.open(sys.argv[1]).by_type("IfcElement"):
    point = getattr(element.profile_usage(), "CardinalPoint", None) or ""
    for position, part in enumerate(element.profiles(), 1):
        material = part.Material.Name if part.Material else ""
        print(element.id(), position, part.Profile.is_a(), part.Profile.ProfileName or "", material, point, sep="\t")
