import json

from pytest import approx

from seqgui.cli import main
from tests import plans

LIMITS = {"lower_limit": 24.95, "upper_limit": 25.05}


def run(folder, capsys, written, values, *flags):
    data = folder / "data.csv"
    data.write_text("\n".join(map(str, ["Value", *values])))
    status = main(["run", str(plans.write(folder, written)), str(data), *flags])
    return status, capsys.readouterr()


def test_a_run_names_nonconforming_parts_and_a_contradicted_sigma(tmp_path, capsys):
    written = plans.tree({"kind": "fraction-outside", "sigma": 0.015, **LIMITS}, 0.01, 0.05, max_n=29)
    values = [24.94, 25.06, 25.05, 24.95]
    found = json.loads(run(tmp_path, capsys, written, values, "--json")[1].out)
    assert (found["nonconforming"], len(found["warnings"])) == ([1, 2], 1)
    assert "contradicts σ = 0.015" in found["warnings"][0]
    assert run(tmp_path, capsys, written, values, "--strict")[0] == 2
    printed = run(tmp_path, capsys, written, [24.93, 24.94])[1].out
    assert "“Reject the lot” after" in printed
    assert "2 parts are nonconforming" in printed


def test_evaluate_gives_each_split_and_both_fixed_plans(tmp_path, capsys):
    path = plans.write(tmp_path, plans.tree({"kind": "fraction-outside", **LIMITS}, 0.001, 0.1, max_n=8))
    assert main(["evaluate", str(path), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["fixed_size"] == {"n": 10, "k": approx(2.15103, abs=1e-5), "counting_n": 22}
    for goal, risk in found["risks"]["upper"].items():
        assert risk == max(each["upper"][goal] for each in found["splits"].values())


def test_a_normal_mean_that_ignores_a_limit_says_so_beside_its_verdict(tmp_path, capsys):
    written = plans.tree(plans.normal(0.015, **LIMITS), 25.015, 25.025, max_n=29)
    status, printed = run(tmp_path, capsys, written, [24.93])
    assert (status, "“On target” after 1 item" in printed.out) == (0, True)
    assert "Warning: This test ignores the lower specification limit, 24.95" in printed.out


def test_a_t_test_gives_its_estimate_in_the_users_units(tmp_path, capsys):
    written, values = plans.tree(plans.t_test(500), 0, 1, max_n=5, group=5), [501, 503, 502, 500, 504]
    found = json.loads(run(tmp_path, capsys, written, values, "--json")[1].out)["inference"]
    assert found["mean"]["naive"] == approx(502)
    assert found["mean"]["interval"] == approx([500 + each * 2.5**0.5 for each in found["interval"]])
    assert "taking the sample's s for σ" in run(tmp_path, capsys, written, values)[1].out
