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
  Packs symbols of any constellation into frames for a radio. It adds a preamble, a header and
  pilots, and shapes the pulses. A Synchronizer recovers the symbols.


  Frame Symbols: The number of input symbols per frame, a multiple of 8 from 8 to 65536. A stream's
  last frame may be shorter.


  Symbol Rate, Sample Rate: The rates in Hz. The sample rate is 2 to 1024 times the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Pilots: Dense is one pilot in 16 symbols, and Sparse is one in 80. Dense pilots follow phase noise
  and fast fading better.


  Continuous: With No, each frame is a burst from a tx_sob tag to a tx_eob tag. With Yes, there are
  no such tags, and zeros fill the time in which the input has no symbols.


  Inputs "H" and "V": Symbols at one sample per symbol, with a mean energy of about 1 over H and V
  together.


  Outputs "H" and "V": The samples for the radio.


  A symbol that is NaN or infinite is sent as zeros, and a symbol that would exceed the radio's full
  scale is clipped. The block warns once of each case, and once if the symbols are far too weak.

file_format: 1
