"""What the tests of the stability command share."""

from tests.support import DATA

TABLES = ("--hydrostatics", DATA / "robert-h-hydrostatics.csv", "--cross-curves", DATA / "robert-h-cross-curves.csv")


def criteria(result):
    return {check["name"]: check for check in result["criteria"]}
