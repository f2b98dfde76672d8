id: pmod3d_modulator
label: 3D PMod Modulator
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part

inputs:
- {label: sphere, dtype: byte}
- {label: phase, dtype: byte}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.modulator(${c})
  callbacks:
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Maps labels to H and V, with energy 1 per symbol. It does the work of the Poincaré Mapper, the PSK
  Mapper and Stokes to Jones in one step.


  A label that is out of range is logged as an error, and ends the stream.

file_format: 1
