id: pmod3d_figure_log
label: Figure Log
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate

inputs:
- {domain: message, id: frames}

asserts:
- ${ 'Name a file.' and len(path) > 0 }
- ${ 'The Sample Rate must be above 0.' and sample_rate > 0 }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.figure_log(path=${path}, sample_rate=${sample_rate})

documentation: >-
  Writes a row of CSV for each of a Receiver's or a Synchronizer's "frames": the time, the format,
  whether the CRC held, Es/N0, the offsets, XPD, PDL and the channel matrix.


  An earlier log is added to. Any other file is refused, and left as it is.

file_format: 1
