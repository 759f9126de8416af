"""Draws the JSON of `etawake bench --curve`."""

import os
import sys

if __name__ == "__main__":
    sys.path.append(os.path.join(os.path.dirname(os.path.realpath(__file__)), "../src/python"))
    from etawake.launch import launch
    launch("benchmark")
