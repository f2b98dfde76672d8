"""Check the installation, and say how to fix what is wrong. It does not look for a radio.

The exit status is 1 if there is a problem.
"""

import argparse

from ..installation import checks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> int:
    return checks.report()
