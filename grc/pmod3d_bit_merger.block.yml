id: pmod3d_bit_merger
label: Bit Merger
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

inputs:
- {label: sphere, dtype: byte}
- {label: phase, dtype: byte}

outputs:
- {label: out, dtype: byte}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.bit_merger(${c}, packed=${packed})
  callbacks:
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Joins sphere labels and phase labels into bytes, as the inverse of the Bit Splitter. Bits that do
  not fill a last byte are dropped.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Packed Bytes: Yes for eight bits in each output byte, and No for one bit.


  Inputs "sphere" and "phase": The sphere label (0 to L - 1) and the phase label (0 to N - 1) of
  each symbol. A label that is out of range is logged as an error, and ends the stream.


  Output "out": The data, most significant bit first.

file_format: 1
