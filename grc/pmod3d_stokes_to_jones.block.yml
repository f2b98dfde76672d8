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
  Turns Stokes vectors into the H and V fields, and multiplies both by the phasor if one is
  connected. The power is S0, and the state is the direction of (S1, S2, S3).

file_format: 1
