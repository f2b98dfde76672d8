import re
import subprocess
import sys
from pathlib import Path

import pytest

APPS = Path(__file__).parent.parent / "apps"


def test_the_loopback_flowgraph_compiles_and_runs(tmp_path):
    subprocess.run(["grcc", "-o", tmp_path, APPS / "loopback.grc"], check=True, timeout=100)
    printed = subprocess.check_output([sys.executable, tmp_path / "loopback.py"], timeout=60)
    ber = float(re.search(rb"\(ber \. (\S+?)\)", printed)[1])
    assert ber == pytest.approx(5.9e-3, rel=0.05)
