"""What points.rs does, by IfcOpenShell. It prints the sum and the seconds."""

import sys
import time

import ifcopenshell

model = ifcopenshell.open(sys.argv[1])
start = time.perf_counter()
total = sum(sum(point.Coordinates) for point in model.by_type("IfcCartesianPoint"))
print(total, time.perf_counter() - start)
