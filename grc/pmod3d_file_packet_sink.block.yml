id: pmod3d_file_packet_sink
label: File Packet Sink
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
- id: max_size
  label: Largest File
  dtype: int
  default: '1000000000'
  hide: part

inputs:
- {domain: message, id: pdus}

asserts:
- ${ 'Name a file.' and len(path) > 0 }
- ${ 'Largest File must be 0 or more.' and max_size >= 0 }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.file_packet_sink(path=${path}, max_size=${max_size})

documentation: >-
  Writes the file whose packets the receiver delivers, each at its offset. The file is not touched
  until the first one arrives. If bytes are missing at the end, it logs a warning. The methods
  complete() and missing() say more.

file_format: 1
