import numpy as np
import pytest
from pytest import approx

from tests.plans import BINOMIAL, example, known, pairs, plan, unknown

# p₁₁, P(upper) in Table 3.5a, P(upper) in Table 3.5b, ASN, P(reaching trial 25). Where the scan is unreadable, the
# figure is 1 minus the printed P(null), or the same column of the other table.
TABLES_3_5 = np.array([
    (0.23, 0.02609, 0.01585, 8.73, 0.03671), (0.24, 0.03913, 0.02328, 9.41, 0.05196),
    (0.25, 0.05722, 0.03360, 10.13, 0.07091), (0.26, 0.08144, 0.04763, 10.89, 0.09345),
    (0.27, 0.11291, 0.06630, 11.67, 0.11900), (0.28, 0.15250, 0.09060, 12.44, 0.14652),
    (0.29, 0.20075, 0.12150, 13.19, 0.17450), (0.30, 0.25765, 0.15986, 13.89, 0.20097),
    (0.32, 0.39423, 0.26107, 15.02, 0.24061), (0.34, 0.54897, 0.39387, 15.63, 0.24941),
    (0.36, 0.70040, 0.54832, 15.58, 0.22026), (0.37, 0.76777, 0.62774, 15.30, 0.19333),
    (0.38, 0.82661, 0.70455, 14.87, 0.16112), (0.39, 0.87565, 0.77564, 14.30, 0.12666),
    (0.40, 0.91457, 0.83814, 13.63, 0.09309), (0.41, 0.94391, 0.89012, 12.88, 0.06323),
    (0.42, 0.96489, 0.93058, 12.10, 0.03905), (0.43, 0.97912, 0.95973, 11.31, 0.02144),
])  # fmt: skip


@pytest.mark.parametrize(("column", "limits"), [(1, {"reject": 2.9}), (2, {"reject": 2.9, "final": 2.9})])
def test_all_rows_of_tables_3_5(column, limits):
    found = example(limits=limits).evaluate(TABLES_3_5[:, 0])
    assert found.accept["upper"] == approx(TABLES_3_5[:, column], abs=3e-5)
    assert found.asn == approx(TABLES_3_5[:, 3], abs=0.006)
    assert found.reach_max_n == approx(TABLES_3_5[:, 4], abs=3e-5)


def test_the_example_with_walds_limits():
    risks, found = example().risks()["upper"], example().evaluate([0.25, 0.40])
    assert (risks.alpha, risks.beta) == approx((0.05883634, 0.08499050), abs=1e-8)
    assert found.asn == approx([10.101823, 13.394100], abs=1e-6)
    assert found.reach_max_n[0] == approx(0.06901431, abs=1e-8)


@pytest.mark.parametrize(
    ("model", "null", "upper", "lower", "max_n", "p_upper", "p_lower", "asn"),
    [
        (known(), 0.25, 0.4, 0.1, 25, [0.06365407, 0.94501223], [0.06365407, 0.00001699], [17.269328, 14.114003]),
        (known(0.3, 0.2), 0.06, 0.12, None, 60, [0.08892714, 0.84702834], None, [36.823107, 41.717657]),
        (unknown(), 1, 6, None, 50, [0.06335033, 0.89676458], None, [22.700379, 27.573829]),
        (unknown(0.3, 0.2), 1, 6, None, 50, [0.09318853, 0.84491143], None, [31.992729, 36.117543]),
        (pairs(0.2), 1, 3.5, None, 60, [0.08260880, 0.89905215], None, [32.760080, 30.561573]),
    ],
)
def test_computed_values(model, null, upper, lower, max_n, p_upper, p_lower, asn):
    found = plan(model, null, upper, lower, max_n=max_n).evaluate([null, upper])
    assert found.accept["upper"] == approx(p_upper, abs=1e-8)
    assert found.asn == approx(asn, abs=1e-6)
    if p_lower:
        assert found.accept["lower"] == approx(p_lower, abs=1e-8)


def test_the_nist_handbook_plan():
    nist = plan(BINOMIAL, 0.01, 0.10, max_n=100_000)
    found = nist.evaluate([0.01, 0.10])
    assert found.accept["null"] == approx([0.9779528921, 0.0995788047], abs=1e-10)
    assert found.asn == approx([30.212726, 22.369155], abs=1e-6)
    assert np.argmax(nist.limits_by_trial().null_to >= 0) + 1 == 24


def test_causeys_sprt():
    risks = plan(BINOMIAL, 0.01, 0.07, max_n=2000, beta=0.05).risks()["upper"]
    assert (risks.alpha, risks.beta) == approx((0.0279, 0.0486), abs=5e-5)
    adjusted = plan(BINOMIAL, 0.01, 0.07, max_n=369, alpha=0.1047, beta=0.0480)
    risks = adjusted.risks()["upper"]
    assert (risks.alpha, risks.beta) == approx((0.0502, 0.0501), abs=5e-5)
    assert adjusted.evaluate([0.01, 0.02, 0.03, 0.04, 0.07]).asn == approx(
        [62.48, 73.00, 72.17, 62.97, 35.17], abs=0.005
    )
