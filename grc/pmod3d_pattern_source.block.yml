id: pmod3d_pattern_source
label: Test Pattern Source
flags: [python]

parameters:
- id: modes
  label: Modes
  dtype: string
  default: 4x8
- id: schemes
  label: Schemes
  dtype: string
  default: 3d-pmod
- id: packings
  label: Packings
  dtype: string
  default: paper
  hide: ${ 'part' if packings == 'paper' else 'none' }
- id: code_rates
  label: Code Rates
  dtype: string
  default: none
- id: attenuations_db
  label: Attenuations (dB)
  dtype: raw
  default: '[0]'
- id: frames
  label: Frames of Each
  dtype: int
  default: '100'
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
- id: constellations
  label: Own Constellations
  dtype: raw
  default: '[]'
  hide: part
- id: packet_size
  label: Packet Size
  dtype: int
  default: '1000'
  hide: part
- id: pilots
  label: Pilots
  dtype: string
  default: dense
  options: [dense, sparse]
  hide: part

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'The Sample Rate must be 2 to 1024 times the Symbol Rate.' and symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 1024.01 }
- ${ 'Frames of Each must be 0 or more.' and frames >= 0 }
- ${ 'The Packet Size must be from 1 to 16384 bytes.' and 1 <= packet_size <= 16384 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.pattern_source(modes=${modes}, schemes=${schemes}, packings=${packings},
        code_rates=${code_rates}, attenuations_db=${attenuations_db}, frames=${frames},
        symbol_rate=${symbol_rate}, sample_rate=${sample_rate}, constellations=${constellations},
        packet_size=${packet_size}, pilots=${pilots}, roll_off=${roll_off})

documentation: >-
  Sends known bits through every combination of its lists, in turn, for the Measurement Sink or
  for pmod3d measure. With 0 frames it never ends.


  Write several names with commas between them, such as 4x8, 8x8 or 3d-pmod, dual-qam, lam. Own
  Constellations is a list of Constellation blocks' ids, which are sent beside the schemes.

file_format: 1
