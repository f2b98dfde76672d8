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
  Finds a Framer's frames at any gain and polarization, and outputs the symbols that the Framer was
  given. It corrects the same impairments as the 3D PMod Receiver.


  Symbol Rate: The sender's symbol rate in Hz.


  Sample Rate: The input's sample rate in Hz, from (1 + Roll-Off) to 100000 times the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Offset (Hz): The signal's frequency relative to the centre of the input's band, to within a
  quarter of the symbol rate. None searches the whole band.


  Threads: The number of threads that decode frames. 0 is one per core.


  Live: A live synchronizer that falls behind its input skips frames, which count as missed. "Behind
  a radio" makes the block live if a source of gr-uhd, gr-iio or gr-soapy feeds it.


  Inputs "H" and "V": The samples from a radio, a recording or the Radio Channel.


  Outputs "H" and "V": The equalised symbols, at one sample per symbol. A missed frame becomes
  zeros, so that the stream stays aligned.


  The first symbol of each frame has the tag "frame", which the demodulators and the Error Meter
  use. It is a dictionary of index (the symbol's number in the sender's stream), missed, snr_db,
  channel, and noise_covariance (the 2x2 covariance of the error in the output).


  Output "frames": Optional. The metrics of each frame, for the Link Monitor, the Figure Log, or the
  input "figures" of the QT GUI Poincaré Sphere.


  Output "status": Optional. The input levels, the frame counts and any present problem, about twice
  per second. Connect it to the input "figures" of the QT GUI Poincaré Sphere too.

file_format: 1
