"""Draws the JSON of `etawake bench --curve`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).resolve().parents[1] / "src" / "python"))
    from etawake.plot.benchmark import main
    main()
