"""The two worked examples run, and show what they say."""

import numpy as np
import paper
import pytest
import shaken_trap


def test_the_paper_has_its_orders(tmp_path):
    tables = paper.main(tmp_path)
    assert [tables[name].verdict for name in ("in_space", "in_time")] == ["holds", "holds"]
    assert tables["superconvergence"]["order"][-2:] == pytest.approx([6, 6], abs=0.2)
    assert len(list(tmp_path.glob("*.tex"))) == len(list(tmp_path.glob("*.svg"))) == 4


def test_the_split_step_code_has_order_2_and_its_centre_follows_kohn(tmp_path):
    errors, observables = shaken_trap.main(tmp_path)
    assert errors.verdict == "holds"
    t = observables["t"]
    assert observables["centre"] == pytest.approx(np.sin(t) / 3 - np.sin(2 * t) / 6, abs=1e-4)
