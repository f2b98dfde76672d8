"""Each of these scripts measures figures that the manual gives."""
