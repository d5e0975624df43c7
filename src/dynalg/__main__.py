"""``python -m dynalg`` runs the command."""

import sys

from dynalg._cli.launch import script

if __name__ == "__main__":
    sys.exit(script())
