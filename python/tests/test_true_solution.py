import functools
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import uwdg

X = np.linspace(0, 2 * np.pi, 16, endpoint=False)


def test_times_come_first_in_the_shape():
    t = np.array([[0.5, 0], [1, 0.25]])
    u = uwdg.exact(X, data="exp(i*x)", cubic=2, time=t)
    assert abs(u - np.exp(1j * (X + t[..., None]))).max() < 1e-12
    assert uwdg.exact(X, frames=3).shape == (3, 16)


def test_samples_are_data_and_a_potential():
    of_samples = uwdg.exact(X, data=np.exp(1j * X), potential=np.cos(X), time=0.1)
    assert abs(of_samples - uwdg.exact(X, data="exp(i*x)", potential="cos(x)", time=0.1)).max() < 1e-11
    in_the_plane = uwdg.exact(0.3, 0.4, data=np.exp(1j * (X[:, None] + 2 * X)))
    assert in_the_plane == pytest.approx(np.exp(1j * (1.1 - 5)), abs=1e-11)


def test_a_pair_is_one_wave_in_the_plane():
    assert uwdg.exact(0.3, 0.4, waves={(1, 2): 1j}) == pytest.approx(1j * np.exp(1j * (1.1 - 5)), abs=1e-12)


def test_a_mask_is_kept():
    u = uwdg.exact(np.ma.masked_invalid([0, np.nan, 1]), waves={1: 1}, time=[0, 1])
    assert u.mask.tolist() == [[False, True, False]] * 2 and u[1, 2] == pytest.approx(1, abs=1e-12)


def test_legacy_printing_loses_no_digit():
    with np.printoptions(legacy="1.13"):
        u = uwdg.exact(0, waves={100: 1}, time=np.float64(1) / 3, digits=14)
    assert u == pytest.approx(np.exp(-1e4j / 3), abs=1e-11)


def test_digits_past_a_double_get_a_note():
    with pytest.warns(uwdg.Note, match="doubles"):
        uwdg.exact(0, digits=30)


def test_observables_are_a_table():
    table = uwdg.observe(data="exp(-x^2+i*x)", ends="open", time=[0, 1], digits=8)
    assert len(table) == 2 and table["centre"] == pytest.approx([0, 2], abs=1e-7)
    assert table["mass"] == pytest.approx([np.sqrt(np.pi / 2)] * 2, abs=1e-7)


def test_compare_takes_times_and_writes_every_format(tmp_path):
    t = np.array([0.5, 1])
    solutions = [np.exp(1j * (X - t[:, None])) * (1 + step**2 * t[:, None]) for step in (0.02, 0.01)]
    table = uwdg.compare(solutions, x=X, time=t, steps=[0.02, 0.01], waves={1: 1}, expect=2)
    errors = [row["error"] for row in table if row["quantity"] == "l2"]
    assert sorted(errors) == [5e-5, 1e-4, 2e-4, 4e-4] and table.verdict == "holds"
    table.plot(tmp_path / "errors.svg")
    assert (tmp_path / "errors.svg").read_text(encoding="utf-8").startswith("<svg")
    assert "\\toprule" in table.to_latex() and table.to_csv().startswith("degree,")
    assert uwdg.compare(solutions, x=X, time=t, steps=[0.02, 0.01], waves={1: 1}, expect=3).verdict == "fails"


def test_compare_gives_a_dg_solution_the_errors_of_study():
    scheme = {"degree": 2, "initial": "l2", "flux": "central"}
    compared = uwdg.compare([uwdg.solve(cells=cells, **scheme) for cells in (10, 20)], measure="flux", **scheme)
    assert list(compared["error"]) == list(uwdg.study(cells=[10, 20], measure="flux", digits=3, **scheme)["error"])


def test_results_pass_through_a_process_pool():
    verdict = uwdg.check(uwdg.solve(degree=2, cells=8), measure="l2")
    assert pickle.loads(pickle.dumps(verdict)).rows == verdict.rows
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = pool.submit(functools.partial(uwdg.study, degree=2, cells=8)).result()
    assert str(table) == str(uwdg.study(degree=2, cells=8))
