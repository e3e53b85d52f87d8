"""The wheel's command `sonclust`, which hands over to the program in this folder.

It is installed as a package of its own, because importing `sonclust` would take a second.
"""

import os
import sys


def main() -> int:
    folder = os.path.dirname(os.path.realpath(__file__))
    program = os.path.join(folder, "sonclust")
    # The program finds its libraries relative to itself. Without /proc the loader needs telling.
    os.environ["LD_ORIGIN_PATH"] = folder
    try:
        os.execv(program, sys.argv)
    except OSError as error:
        print(f"sonclust: cannot run {program}: {error.strerror}", file=sys.stderr)
    return 2
