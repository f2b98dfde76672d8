id: pmod3d_bit_splitter
label: Bit Splitter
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
- {label: in, dtype: byte}

outputs:
- {label: sphere, dtype: byte}
- {label: phase, dtype: byte}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.bit_splitter(${c}, packed=${packed})
  callbacks:
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Splits bytes into the sphere label and the phase label of each symbol. Bits are taken most
  significant first, and zeros complete the last symbol of a stream.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Packed Bytes: Yes if each input byte holds eight bits. No if it holds one bit, as from the GLFSR
  Source.


  Input "in": The data. A tag moves to the symbol that holds its byte's first bit.


  Outputs "sphere" and "phase": The sphere label (0 to L - 1) and the phase label (0 to N - 1) of
  each symbol.

file_format: 1
