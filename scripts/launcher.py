#!python
"""The wheel's command `sonclust`, which hands over to the program beside the package."""

import importlib.util
import os
import sys

package = importlib.util.find_spec("sonclust")  # Importing it would take a second.
if package is None or package.origin is None:
    sys.exit("sonclust: the Python package that holds the program is not installed")
folder = os.path.dirname(package.origin) + ".scripts"
# The program finds its libraries relative to itself, and without /proc the loader needs telling.
os.environ["LD_ORIGIN_PATH"] = folder
os.execv(os.path.join(folder, "sonclust"), sys.argv)
