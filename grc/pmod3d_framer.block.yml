id: pmod3d_framer
label: Framer
flags: [python]

parameters:
- id: frame_symbols
  label: Frame Symbols
  dtype: int
  default: '4096'
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: samp_rate / 2
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: roll_off
  label: Roll-Off
  dtype: real
  default: '0.35'
  hide: ${ 'part' if roll_off == 0.35 else 'none' }
- id: pilots
  label: Pilots
  dtype: enum
  default: dense
  options: [dense, sparse]
  option_labels: [Dense, Sparse]
  hide: part
- id: continuous
  label: Continuous
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'Frame Symbols must be a multiple of 8 from 8 to 65536.' and frame_symbols in range(8, 65537, 8) }
- ${ 'The Sample Rate must be 2 to 1024 times the Symbol Rate.' and symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 1024.01 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.framer(frame_symbols=${frame_symbols}, symbol_rate=${symbol_rate},
        sample_rate=${sample_rate}, pilots='${pilots}', continuous=${continuous},
        roll_off=${roll_off})

documentation: >-
  Puts any symbols on the air: it adds a preamble, a header and pilots, and shapes the pulses. A
  Synchronizer gives the symbols back. They come at one sample per symbol, with a mean energy of
  about 1 over H and V together.


  Frame Symbols: a multiple of 8, up to 65536. A stream's last frame may be shorter.


  Each frame is a burst from tx_sob to tx_eob. A Continuous stream has no such tags, and silence
  while symbols are lacking.


  A symbol that is NaN is sent as zeros, and one that would pass full scale is clipped. Each is
  warned of once, and so are symbols that are far too weak.

file_format: 1
