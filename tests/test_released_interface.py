import re
from pathlib import Path

from support.interface import interface

# tests/support/interface.py printed this at the latest release, which has all of the earlier ones.
RELEASED = Path(__file__).parent / "data/interface-45e9b13.txt"
# The defaults that CHANGELOG.md says have changed, with what they are now.
CHANGED = {
    r"(python (dual_pol_channel|kernels.apply_channel|radio_channel) \S+ seed)=0": r"\1=None",
    r"(grc pmod3d_(dual_pol|radio)_channel seed default)=0": r"\1=None",
    r"(grc \w+ symbol_rate default)=500e3": r"\1=samp_rate / 2",
    r"(grc pmod3d_usrp_\w+ sample_rate default)=1e6": r"\1=samp_rate",
    r"(command channel --seed default)=0": r"\1=None",
    r"(python transmitter \d (mode|packing|code_rate))=.*": r"\1='auto'",
    r"(python kernels.soft_demodulate 3 snr_db)=": r"\1=None",
    r"(command link --queue default)=.*": r"\1=None",
    # It takes a matrix too, so its parser no longer lists the names.
    r"(command \w+ --mixing) (swap|random)": r"\1 default=None",
}


def as_changed(line):
    for before, now in CHANGED.items():
        line = re.sub(f"^{before}$", now, line)
    return line


def test_every_released_name_argument_flag_and_block_parameter_is_still_there():
    released = RELEASED.read_text().splitlines()
    assert len(released) > 100
    assert sorted(set(map(as_changed, released)) - set(interface())) == []
