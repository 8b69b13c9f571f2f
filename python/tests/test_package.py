import doctest
import io
import os
import re
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import uwdg

ROOT = Path(__file__).parents[2]
LONG = {"data": "exp(i*x)+cos(x+y)/2", "cubic": 1, "degree": 3, "cells": 1000, "measure": "l2"}


@pytest.fixture
def ctrl_c():
    """A job in the background starts with that signal ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def command(*arguments):
    return subprocess.run([Path(sys.executable).with_name("uwdg"), *arguments], capture_output=True, text=True)


def test_the_examples_of_the_docstrings_and_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for name in set(uwdg.__all__) - {"Note", "Verdict"}:
        text = getattr(uwdg, name).__doc__
        assert runner.run(doctest.DocTestParser().get_doctest(text, {"np": np, "uwdg": uwdg}, name, None, None))[1] > 0
    assert runner.failures == 0
    pages = [path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]]
    blocks = [block for page in pages for block in re.findall(r"```pycon\n(.*?)```", page, re.DOTALL)]
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "manual", None, None)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


def test_a_study_is_the_commands_table_and_its_csv():
    table = uwdg.study(data="exp(sin(x))", degree=4, cells=[40, 160], measure=["l2", "flux"])
    flags = ["study", "--data", "exp(sin(x))", "-k", "4", "-N", "40,160", "--measure", "l2,flux"]
    assert str(table).split() == command(*flags).stdout.split()
    header, *lines = command(*flags, "--format", "csv").stdout.splitlines()
    assert list(table.rows[0]) == header.split(",")
    assert [row["error"] for row in table.rows] == [float(line.split(",")[4]) for line in lines]
    assert table.rows[0]["order"] is None and "<table" in table._repr_html_()


def test_the_command_has_its_exit_codes():
    assert [command(*flags).returncode for flags in (["--version"], ["study", "-k", "0"], ["nothing"])] == [0, 2, 2]


def test_an_error_below_the_range_of_floats_keeps_its_text():
    error = uwdg.study(degree=12, cells=10**15, measure="flux", digits=3).rows[0]["error"]
    assert re.fullmatch(r"\d\.\d\de-3\d\d", error)


def test_a_float_is_its_shortest_decimal():
    def errors(**keywords):
        return uwdg.study(degree=2, cells=10, measure="l2", digits=30, **keywords).to_csv()

    assert len({errors(time=time) for time in (0.1, np.float32(0.1), Fraction(1, 10), "1/10")}) == 1
    assert errors(waves={1: 0.5 - 2j}, flux=(0.25, 9, 0)) == errors(waves="1:1/2-2i", flux="ddg:1/4,9")


def test_nodes_come_from_an_array_or_a_file(tmp_path):
    (tmp_path / "nodes").write_text("0\n1\n3\n4\n6\n")
    meshes = [{"mesh": np.array([0, 1, 3, 4, 6])}, {"mesh": f"nodes:{tmp_path / 'nodes'}"}]
    expected = uwdg.solve(degree=2, cells=4, mesh="pattern:1,2", domain=(0, 6))
    assert all(np.array_equal(uwdg.solve(degree=2, **mesh), expected) for mesh in meshes)


@pytest.mark.parametrize(
    "layout", [np.asfortranarray, lambda c: np.repeat(c, 2, axis=1)[:, ::2], lambda c: c.astype(">c16"), np.complex64]
)
def test_any_layout_is_read(layout):
    assert uwdg.check(layout(uwdg.solve(degree=2, cells=12)), measure="l2").verdict == "agrees"


def test_real_arrays_and_two_dimensions():
    problem = {"data": "cos(x)*sin(2*y)", "time": 0, "initial": "l2"}
    c = uwdg.solve(degree=2, cells=6, **problem)
    assert c.shape == (6, 6, 3, 3) and uwdg.check(c.real, **problem)
    assert uwdg.check(c.transpose(1, 0, 3, 2), **problem).causes == ["swap"]


def test_the_true_solution_has_the_shape_of_its_points():
    x, y = np.linspace(0, 7, 5)[:, None], np.float32([0.5, 1, 2])
    assert abs(uwdg.exact(x, y, data="exp(i*(x+2*y))", cubic=1) - np.exp(1j * (x + 2 * y - 4))).max() < 1e-12
    with pytest.warns(uwdg.Note, match="images"):
        assert uwdg.exact(0, data="sech(x)", cubic=2, domain=(-30, 30)) == pytest.approx(np.exp(1j), abs=1e-11)
    assert uwdg.exact([]).shape == (0,)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: uwdg.study(degre=2), "did you mean degree"),
        (lambda: uwdg.study(flux="upwind"), "flux: "),
        (lambda: uwdg.solve(degree=2), "cells is needed"),
        (lambda: uwdg.exact(1.0, flux="central"), "no keyword"),
        (lambda: uwdg.exact(1j), "real numbers"),
        (lambda: uwdg.exact(1.0, 2.0), "2 coordinates"),
        (lambda: uwdg.check(np.ones((4, 4, 3, 3))), "shape"),
        (lambda: uwdg.check(np.ones((4, 3)), degree=3), "shape"),
        (lambda: uwdg.check(np.full((4, 3), np.nan)), "not a finite number"),
        (lambda: uwdg.assert_rhs(np.transpose, degree=2, cells=5), r"shape \(3, 5\)"),
        (lambda: uwdg.assert_order([1, 2], [1], 2), "one length"),
        (lambda: uwdg.exact(1.0, data=np.cos), "pass a formula in x as a string, or an array"),
        (lambda: uwdg.exact(1.0, waves={(1, 2): 1, 3: 1}), "pair"),
        (lambda: uwdg.exact(1.0, data=np.ma.masked_less(np.arange(8.0), 1)), "masked"),
        (lambda: uwdg.check(np.ma.masked_less(np.ones((4, 3)), 2)), "masked"),
        (lambda: uwdg.rates([0.2, 0.1], np.ma.masked_less([2.0, 1.0], 1.5)), "masked"),
        (lambda: uwdg.compare([np.ones(8)], x=np.arange(7)), "shape"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_an_exception_in_the_users_function_comes_back_as_itself():
    mine = LookupError("mine")

    def broken(_):
        raise mine

    with pytest.raises(LookupError) as raised:
        uwdg.assert_rhs(broken, degree=2, cells=4)
    assert raised.value is mine


def test_failed_checks_carry_their_finding():
    with pytest.raises(AssertionError, match="1.00"):
        uwdg.assert_order([0.2, 0.1, 0.05], [4e-2, 2e-2, 1e-2], 2)
    state = np.random.default_rng(1).normal(size=(5, 3))
    verdict = uwdg.rhs(state, 0 * state)
    assert not verdict and verdict.distance == 1.0 and "differs" in verdict.finding


def test_a_long_call_shows_progress_lets_threads_run_and_stops_on_ctrl_c(monkeypatch, ctrl_c):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
    monkeypatch.setattr(sys, "stderr", terminal)

    def interrupt():
        while "uwdg: " not in terminal.getvalue():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        uwdg.study(**LONG)
    assert uwdg.solve(degree=1, cells=2).shape == (2, 2)


def test_a_stream_without_isatty_breaks_nothing(monkeypatch):
    for stream in (None, type("Log", (), {"write": lambda *_: 0})()):
        monkeypatch.setattr(sys, "stderr", stream)
        assert uwdg.solve(degree=1, cells=2).shape == (2, 2)


@pytest.mark.parametrize(
    "keywords", [{"degree": 4, "cells": 600, "digits": 20}, {"degree": 4, "cells": 190, "certify": True}]
)
def test_no_thread_works_on_after_ctrl_c(keywords, ctrl_c):
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        uwdg.study(mesh="perturbed", measure="l2", **keywords)
    time.sleep(1)
    before = time.process_time()
    time.sleep(0.5)
    assert time.process_time() - before < 0.25


def test_every_crate_that_is_linked_has_its_notice():
    tree = ["cargo", "tree", "--package", "uwdg-python", "--edges", "normal", "--prefix", "none"]
    lines = subprocess.run(tree, cwd=ROOT, capture_output=True, text=True, check=True).stdout.splitlines()
    notices = (ROOT / "python/licenses/THIRD-PARTY.toml").read_text(encoding="utf-8")
    assert {line.split()[0] for line in lines} - set(re.findall(r'package_name = "(.*)"', notices)) == {"uwdg-python"}
