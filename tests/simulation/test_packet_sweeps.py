import json

import pytest

from tools.trials.flowgraphs import command


def sweep(tmp_path, *words):
    path = tmp_path / f"{len(list(tmp_path.iterdir()))}.json"
    command("ber", *words, "--max-bits=320k", "--output", path)
    return json.loads(path.read_text())["points"]


@pytest.mark.parametrize("flags", [[], ["--link"]])
def test_the_waterfall_lies_just_above_the_gmi_threshold(tmp_path, flags):
    # The threshold of 4x8 at rate 3/4 is 9.1 dB.
    below, above = sweep(tmp_path, "--code-rate=3/4", "--snr=9,10.4", *flags)
    assert (below["group_error_rate"], above["group_error_rate"]) == (1, 0)
    assert above["ebn0_db"] == pytest.approx(10.4 - 5.74, abs=0.01)


def test_the_uncoded_link_matches_the_ideal_on_any_number_of_workers(tmp_path):
    one, two = (sweep(tmp_path, "--link", "--snr=13", f"--workers={n}") for n in (1, 2))
    assert one == two
    assert one[0]["ber"] == pytest.approx(5.9e-3, rel=0.12)
