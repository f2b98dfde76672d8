id: pmod3d_measurement_sink
label: Measurement Sink
flags: [python]

parameters:
- id: folder
  label: Folder
  dtype: string
  default: measurement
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
- id: offset_hz
  label: Offset (Hz)
  dtype: raw
  default: '0'
  hide: part

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'The Sample Rate must be from 1 + Roll-Off to 100000 times the Symbol Rate.' and symbol_rate > 0 and 0.99999 + roll_off <= sample_rate / symbol_rate <= 100001 }
- ${ 'The Offset must be None, or within half of the Sample Rate.' and (offset_hz is None or abs(offset_hz) <= sample_rate / 2) }
- ${ 'Name a folder.' and len(folder) > 0 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.measurement_sink(${folder}, symbol_rate=${symbol_rate}, sample_rate=${sample_rate},
        constellations=${constellations}, offset_hz=${offset_hz}, roll_off=${roll_off})

documentation: >-
  Measures the error rates of a test pattern, as pmod3d measure does. The pattern comes from a Test
  Pattern Source, or from pmod3d pattern.


  Folder: Where the results go. The tables results.csv and frames.csv grow while the flowgraph runs.
  When the pattern ends or the window is closed, the block takes some seconds to write index.html
  and its plots. An earlier measurement in the folder is moved to a subfolder.


  Symbol Rate: The sender's symbol rate in Hz.


  Sample Rate: The input's sample rate in Hz, from (1 + Roll-Off) to 100000 times the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Own Constellations: If the sender uses constellations of its own, a list of the IDs of those 3D
  PMod Constellation blocks.


  Offset (Hz): The signal's frequency relative to the centre of the input's band, to within a
  quarter of the symbol rate. None searches the whole band.


  Inputs "H" and "V": The samples from a radio, a recording or the Radio Channel.

file_format: 1
