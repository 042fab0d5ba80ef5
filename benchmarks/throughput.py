"""Complete tug designs a second on one core, and the default study from the command to the finished page."""

import numpy as np
from measuring import check, finish, on_one_core, seconds, timed_run

from studies.assessment import BATCH, assess
from studies.source import read_source
from studies.study import load_study


def designs_a_second(study, count):
    """Drawn from all over the study's ranges: three GZ curves, roll, powering, cost and every criterion for each."""
    designs = study.decode(np.random.default_rng(1).random((count, len(study.variables))))
    return count / seconds(lambda: assess(study, designs, count).table, 15)


if __name__ == "__main__":
    tug = load_study(read_source("harbour-tug"))
    with on_one_core():
        rates = {count: designs_a_second(tug, count) for count in (1, 100, BATCH)}
    print(f"one at a time {rates[1]:.0f} a second; in batches of 100, {rates[100]:,.0f}")
    check(
        f"tug designs a second in batches of {BATCH}",
        f"{rates[BATCH]:,.0f}, {rates[BATCH] / rates[1]:.0f} times as many",
        rates[BATCH] >= 2000,
        "2,000",
    )

    run, seiner = (timed_run(read_source(name).text, "--workers", 2) for name in ("harbour-tug", "tuna-seiner"))
    share = run.record["timings"]["model"] / 2 / run.seconds
    check(
        "harbour-tug on two workers",
        f"{run.seconds:.1f} s, {share:.0%} of it in the search's designs",
        run.seconds <= 20,
        "20 s",
    )
    check("  its largest process", f"{run.megabytes:.0f} MB", run.megabytes < 1000, "1,000 MB")
    print(f"tuna-seiner, with a fourth loading condition: {seiner.seconds:.1f} s, {seiner.megabytes:.0f} MB")
    finish()
