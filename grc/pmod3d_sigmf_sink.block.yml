id: pmod3d_sigmf_sink
label: Dual SigMF Sink
flags: [python]

parameters:
- id: path
  label: Recording
  dtype: file_save
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: '0'
- id: roll_off
  label: Roll-Off
  dtype: real
  default: '0'
  hide: ${ 'part' if roll_off == 0 else 'none' }

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'Name a file.' and len(path) > 0 }
- ${ 'The Sample Rate must be above 0, and the Frequency and the Symbol Rate 0 or more.' and sample_rate > 0 and frequency >= 0 and symbol_rate >= 0 }
- ${ 'The Roll-Off must be 0, or from 0.05 to 0.35.' and (roll_off == 0 or 0.05 <= roll_off <= 0.35) }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.sigmf_sink(path=${path}, sample_rate=${sample_rate}, frequency=${frequency},
        symbol_rate=${symbol_rate}, roll_off=${roll_off})

documentation: >-
  Records H and V, interleaved, as one SigMF recording.


  Recording: The recording's name. The block writes NAME.sigmf-data and NAME.sigmf-meta.


  Sample Rate: The sample rate in Hz, for the metadata.


  Frequency (Hz), Symbol Rate, Roll-Off: The centre frequency, the symbol rate in Hz and the pulse's
  roll-off, for the metadata. A value of 0 is left out.


  Inputs "H" and "V": The samples to record.

file_format: 1
