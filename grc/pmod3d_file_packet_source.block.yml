id: pmod3d_file_packet_source
label: File Packet Source
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
- id: packet_size
  label: Packet Size
  dtype: int
  default: '1000'
- id: repeat
  label: Repeat
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

outputs:
- {label: bytes, dtype: byte}

asserts:
- ${ 'Name a file.' and len(path) > 0 }
- ${ 'The Packet Size must be from 1 to 16352 bytes.' and 1 <= packet_size <= 16352 }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.file_packet_source(path=${path}, packet_size=${packet_size}, repeat=${repeat})

documentation: >-
  Cuts a file into packets, in the format of pmod3d tx. Each packet carries its offset, and the
  file's length and checksum.


  File: The file to send.


  Packet Size: The number of the file's bytes in each packet, from 1 to 16352.


  Repeat: Yes sends the file again and again, so that a receiver can fill its gaps on later passes.


  Output "bytes": The packets, each with a packet_len tag. Connect it to the input "bytes" of a
  Transmitter.

file_format: 1
