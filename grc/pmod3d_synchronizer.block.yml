id: pmod3d_synchronizer
label: Synchronizer
flags: [python]

parameters:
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
- id: offset_hz
  label: Offset (Hz)
  dtype: raw
  default: '0'
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '0'
  hide: part
- id: live
  label: Live
  dtype: enum
  default: None
  options: [None, 'True', 'False']
  option_labels: [Behind a radio, Always, Never]
  hide: part

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}
- {domain: message, id: frames, optional: true}
- {domain: message, id: status, optional: true}

asserts:
- ${ 'The Sample Rate must be from 1 + Roll-Off to 100000 times the Symbol Rate.' and symbol_rate > 0 and 0.99999 + roll_off <= sample_rate / symbol_rate <= 100001 }
- ${ 'The Offset must be None, or within half of the Sample Rate.' and (offset_hz is None or abs(offset_hz) <= sample_rate / 2) }
- ${ 'Threads must be from 0 to 256.' and 0 <= threads <= 256 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.synchronizer(symbol_rate=${symbol_rate}, sample_rate=${sample_rate},
        offset_hz=${offset_hz}, threads=${threads}, live=${live}, roll_off=${roll_off})

documentation: >-
  Gives back the symbols that a Framer was given, equalised and at one sample per symbol. It finds
  the frames at any gain and polarization, and undoes the faults that the 3D PMod Receiver undoes.


  Each frame's first symbol has the tag "frame", with index, missed, snr_db, channel and
  noise_covariance. The demodulators and the Error Meter follow it. A frame that was missed
  becomes zeros, so that the stream stays aligned.


  "frames" carries the metrics of each frame. "status" carries the levels, the counts and the
  present problem, twice a second. Connect both to the port "figures" of the QT GUI Poincaré
  Sphere. The Link Monitor and the Figure Log take "frames" too.


  Offset is where the signal lies in the band, to within a quarter of the symbol rate. None
  searches the whole band.


  Threads of 0 is one for each core. A Live synchronizer that falls behind skips frames, which
  count as missed.

file_format: 1
