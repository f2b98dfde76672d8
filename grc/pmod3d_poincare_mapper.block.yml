id: pmod3d_poincare_mapper
label: Poincaré Mapper
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part

inputs:
- {label: sphere, dtype: byte}

outputs:
- {label: stokes, dtype: float, vlen: 4}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.poincare_mapper(${c})
  callbacks:
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Maps each sphere label to the Stokes vector of its polarization state.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Input "sphere": The sphere labels, from 0 to L - 1. A label that is out of range is logged as an
  error, and ends the stream.


  Output "stokes": The vectors (S0, S1, S2, S3), for Stokes to Jones. S0 is the symbol's energy,
  which is 1 for 3D PMod.

file_format: 1
