import pytest

from benchmarks.validation import areas


@pytest.mark.parametrize("area", areas())
def test_every_case_of_the_validation_table_is_within_its_tolerance(area):
    cases = list(areas()[area].cases())
    assert cases
    assert [case for case in cases if not abs(case.ours - case.reference) <= case.allowed] == []
