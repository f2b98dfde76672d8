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
  Rebuilds a file from the packets of a File Packet Source or of pmod3d tx. Each packet is written
  at its offset in the file.


  File: The file to write. It is not touched until the first packet arrives.


  Largest File: The size limit in bytes. A larger file is refused.


  Input "pdus": Connect it to the port "pdus" of a Receiver.


  If bytes are missing at the end, the block logs a warning. The method complete() says whether the
  file is whole, and missing() lists the missing byte ranges.

file_format: 1
