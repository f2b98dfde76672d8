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
  Sends frames of known bits, for the Measurement Sink or for pmod3d measure. Every combination of
  the listed settings takes its turn. In the first four fields, separate several names with commas.


  Modes: The modes as LxN, such as 4x8, 8x8.


  Schemes: The modulation schemes, such as 3d-pmod, dual-qam, lam.


  Packings: The packings of 3D PMod: paper, optimized or coded.


  Code Rates: Fractions from 1/4 to 9/10 in steps of 1/120, or none for no code.


  Attenuations (dB): A list of levels below the full level. Each gives one point of an error-rate
  curve.


  Frames of Each: The number of frames of each combination. With 0, the pattern never ends.


  Symbol Rate, Sample Rate: The rates in Hz. The sample rate is 2 to 1024 times the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Own Constellations: A list of IDs of 3D PMod Constellation blocks, which are sent in addition to
  the Schemes.


  Packet Size: The number of bytes in each frame, from 1 to 16384.


  Pilots: dense is one pilot in 16 symbols, and sparse is one in 80.


  Outputs "H" and "V": The samples for the radio, as bursts from a tx_sob tag to a tx_eob tag.

file_format: 1
