id: pmod3d_psk_mapper
label: PSK Mapper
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
- {label: phasor, dtype: complex}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.psk_mapper(${c})
  callbacks:
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Maps each phase label to its Gray-coded phasor. The sphere label selects a phase offset, which
  restores the phase that a Stokes vector cannot carry.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Inputs "sphere" and "phase": The sphere label (0 to L - 1) and the phase label (0 to N - 1) of
  each symbol. A label that is out of range is logged as an error, and ends the stream.


  Output "phasor": The phasors, for the input "phasor" of Stokes to Jones.

file_format: 1
