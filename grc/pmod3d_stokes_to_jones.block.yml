id: pmod3d_stokes_to_jones
label: Stokes to Jones
flags: [python]

inputs:
- {label: stokes, dtype: float, vlen: 4}
- {label: phasor, dtype: complex, optional: true}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.stokes_to_jones()

documentation: >-
  Converts Stokes vectors to Jones vectors, the complex amplitudes of H and V.


  Input "stokes": The vectors (S0, S1, S2, S3). S0 gives the power, and the direction of (S1, S2,
  S3) gives the polarization state.


  Input "phasor": Optional. A complex factor that multiplies both H and V, as from the PSK Mapper.


  Outputs "H" and "V": One sample for each Stokes vector.

file_format: 1
