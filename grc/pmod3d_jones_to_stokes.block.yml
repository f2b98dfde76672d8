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
  Converts H and V to Stokes vectors, with S0 = |H|² + |V|², S1 = |H|² - |V|², and S2 + jS3 = 2
  conj(H) V.


  Inputs "H" and "V": The complex samples of the two polarizations.


  Output "stokes": The vector (S0, S1, S2, S3) of each sample.

file_format: 1
