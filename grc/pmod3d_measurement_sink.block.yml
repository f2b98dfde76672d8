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
  default: 500e3
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: constellations
  label: Own Constellations
  dtype: raw
  default: '[]'
  hide: part

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 32.0001 }
- ${ len(folder) > 0 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.measurement_sink(${folder}, symbol_rate=${symbol_rate}, sample_rate=${sample_rate},
        constellations=${constellations})

documentation: |-
  Measures a test pattern, as pmod3d measure does. results.csv and frames.csv grow in the folder
  while it runs. When the pattern ends or the window is closed, it takes some seconds to write
  index.html and its figures.

  An earlier measurement in the folder is moved to a folder inside it.

file_format: 1
