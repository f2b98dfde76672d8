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
- ${ hasattr(c, 'sphere_bits') }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.bit_splitter(${c}, packed=${packed})

documentation: |-
  Cuts bytes into symbols, most significant bit first: the sphere label, then the phase label.
  Zeros complete the last symbol of a stream.

  Packed Bytes: eight bits a byte, or else one. A tag moves to the symbol that holds its byte's
  first bit.

file_format: 1
