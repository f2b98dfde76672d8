from pathlib import Path

import pytest

from support.interface import interface

RELEASES = sorted((Path(__file__).parent / "data").glob("interface-*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_argument_flag_and_block_parameter_is_still_there(release):
    released = release.read_text().splitlines()
    assert len(released) > 100
    assert sorted(set(released) - set(interface())) == []
