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
  Logs the metrics of each frame as a row of CSV: the time, the modulation and coding (MODCOD),
  whether the CRC passed, Es/N0, the carrier and clock offsets, XPD, PDL and the channel matrix.


  File: The CSV file to write. If it holds an earlier log, new rows are appended. Any other file
  with content is refused, and left unchanged.


  Sample Rate: The receiver's sample rate in Hz, which converts each frame's position to seconds.


  Input "frames": Connect it to the port "frames" of a Receiver or a Synchronizer.

file_format: 1
