"""Prints the GlobalId of each element that a BCF file selects: selected.py FILE."""

import sys

from bcf.bcfxml import load

for topic in load(sys.argv[1]).topics.values():
    assert topic.topic.title and topic.topic.description
    for viewpoint in topic.viewpoints.values():
        print("\n".join(viewpoint.get_selected_guids()))
