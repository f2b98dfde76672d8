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
  Cuts bytes into symbols, most significant bit first: the sphere label, then the phase label.
  Zeros complete the last symbol of a stream.


  Packed Bytes: Yes for bytes of eight bits, and No for a source of single bits such as the GLFSR
  Source.


  A tag moves to the symbol that holds its byte's first bit.

file_format: 1
