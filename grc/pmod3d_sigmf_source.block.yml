id: pmod3d_sigmf_source
label: Dual SigMF Source
flags: [python]

parameters:
- id: path
  label: Recording
  dtype: file_open
- id: repeat
  label: Repeat
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'Name a file.' and len(path) > 0 }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.sigmf_source(path=${path}, repeat=${repeat})

documentation: >-
  Plays H and V from a recording.


  Recording: A SigMF recording with two channels, a SigMF collection of two recordings, or a SigMF
  archive. It may also be a WAV file, a File Meta Sink's file or a raw file that holds both
  channels.


  Repeat: Yes plays the recording again and again.


  Outputs "H" and "V": The samples. Integer samples are scaled to a full scale of 1.

file_format: 1
