id: pmod3d_jones_to_stokes
label: Jones to Stokes
flags: [python]

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

outputs:
- {label: stokes, dtype: float, vlen: 4}

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.jones_to_stokes()

documentation: >-
  Gives the Stokes vector of each sample: S0 = |H|² + |V|², S1 = |H|² - |V|², and S2 + jS3 = 2 H*
  V.

file_format: 1
