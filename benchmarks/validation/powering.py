"""Resistance, propellers and the repowered tug."""

import optimize
from benchmarks.validation import MEASURED, PROGRAM, WORKED, Case
from tests.support import calculate, published

ROBERT_H = (
    "--length 31.335 --beam 8.093 --draught 3 --volume 395.052 --wetted-area 281.148 --midship-area 20.576 --cwp 0.724 "
    "--entrance-angle 26.73 --transom-area 0.006 --bulb-area 0.005 --bulb-height 0 --density 1025.9"
)
HOLTROP_1984 = (
    "--length 50 --beam 12 --draught 3.2 --trim 0.2 --volume 900 --midship-area 29.952 --cwp 0.8 --lcb -4.5 "
    "--entrance-angle 25 --transom-area 10 --appendage-area 50 --appendage-factor 3"
)
MICHIGAN_TUG = "--speed 15.5 --wake 0.15 --thrust 99.1 --shaft-depth 1.92 --density 1025.87"
MICHIGAN_COURSE = "--speed 11.84 --thrust 444.822 --shaft-depth 4.39 --density 1025.87"
BEFORE_THE_REFIT = {
    "engine_power": 745.7, "engine_rpm": 330.0, "gear_ratio": 1.0, "propeller_count": 1, "pitch_ratio": 0.855,
    "area_ratio": 0.55, "appendage_area": 8.0, "appendage_factor": 1.5,
    "removed_mass": 11.0, "added_mass": 0.0, "ballast_mass": 0.0,
}  # fmt: skip
"""Her area ratio and rudder are our estimates. As much mass is removed as the model adds, which keeps her lightship."""


def _furthest(method, options, speeds, reference, subject, allowed, kind, source):
    rows = calculate("resistance", "--method", method, "--speeds", speeds, *options.split())["rows"]
    row, value = max(zip(rows, reference, strict=True), key=lambda pair: abs(pair[0]["resistance"] - pair[1]))
    subject = f"{subject}, furthest out of {len(rows)} speeds ({row['speed']:g} kn)"
    return Case(subject, "kN", float(value), row["resistance"], allowed, kind, source)


def cases():
    table, maxsurf, pop = published("robert-h-resistance"), "Maxsurf, in Medina Lemos 2011", "Parsons' POP"
    for method, options, column, subject in (
        ("holtrop", "--lcb 0.45317", "holtrop_kN", "Robert H by Holtrop"),
        # That run took the centre of buoyancy in metres for a percentage.
        ("van-oortmerssen", "--lcb 0.142 --allowance 0.0004", "van_oortmerssen_kN", "Robert H by van Oortmerssen"),
    ):
        yield _furthest(method, f"{ROBERT_H} {options}", "10.25:16:0.25", table[column], subject, 0.1, PROGRAM, maxsurf)
    printed = (662, 715, 756, 807, 864, 925)
    yield _furthest("holtrop", HOLTROP_1984, "25:35:2", printed, "Holtrop's 50 m ship", 1.0, WORKED, "Holtrop 1984")

    for name, duty, sizes, efficiency, rpm in (
        ("Tug's propeller", MICHIGAN_TUG, "--diameter 2 --pitch-ratio 1.0116 --area-ratio 0.8237", 0.619, 319.01),
        (
            "Michigan's 4.6 m propeller",
            MICHIGAN_COURSE,
            "--diameter 4.6 --pitch-ratio 0.8171 --area-ratio 0.6293",
            0.631,
            147.07,
        ),
    ):
        found = calculate("propeller", *duty.split(), *sizes.split())
        yield Case(f"{name}, efficiency", "", efficiency, found["efficiency"], 0.0012, PROGRAM, pop)
        yield Case(f"{name}, speed", "rpm", rpm, found["rpm"], 0.0012 * rpm, PROGRAM, pop)

    shaft = calculate("propeller", "--power", 1491.4, "--rpm", 300, "--shaft-material", "austenitic-stainless")
    yield Case(
        "Robert H, least shaft diameter", "mm", 155.3, shaft["shaft_diameter"], 0.05, WORKED, "Medina Lemos 2011"
    )
    before = optimize.evaluate("tug-refit", [BEFORE_THE_REFIT])["max_speed"].item()
    yield Case(
        "Robert H before her refit, free speed", "kn", 12.5, before, 0.3, MEASURED, "as Medina Lemos 2011 reports it"
    )
