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
  Maps each symbol's labels to H and V. It does the work of the Poincaré Mapper, the PSK Mapper and
  Stokes to Jones in one block.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Inputs "sphere" and "phase": The sphere label (0 to L - 1) and the phase label (0 to N - 1) of
  each symbol. A label that is out of range is logged as an error, and ends the stream.


  Outputs "H" and "V": The symbols at one sample per symbol, with a mean energy of 1 over H and V
  together.

file_format: 1
