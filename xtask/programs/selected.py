"""Prints the GlobalId of each element that a BCF file selects: selected.py FILE."""

import sys

from bcf.bcfxml import load

# The archive closes once nothing refers to it.
report = load(sys.argv[1])
for topic in report.topics.values():
    assert topic.topic.title and topic.topic.description
    for viewpoint in topic.viewpoints.values():
        print("\n".join(viewpoint.get_selected_guids()))
