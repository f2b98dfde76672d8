id: pmod3d_receiver
label: 3D PMod Receiver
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
- id: demodulator
  label: Demodulator
  dtype: enum
  default: joint
  options: [joint, cascade]
  option_labels: [Joint, Cascade]
- id: target_loss
  label: Target Loss
  dtype: real
  default: '0.01'
  hide: part
- id: constellations
  label: Own Constellations
  dtype: raw
  default: '[]'
  hide: part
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
- {domain: message, id: pdus, optional: true}
- {domain: message, id: mode, optional: true}
- {domain: message, id: symbols, optional: true}
- {domain: message, id: frames, optional: true}

asserts:
- ${ 'The Sample Rate must be from 1 + Roll-Off to 100000 times the Symbol Rate.' and symbol_rate > 0 and 0.99999 + roll_off <= sample_rate / symbol_rate <= 100001 }
- ${ 'The Offset must be None, or within half of the Sample Rate.' and (offset_hz is None or abs(offset_hz) <= sample_rate / 2) }
- ${ 'The Target Loss must be from 1e-6 to 0.5.' and 1e-6 <= target_loss <= 0.5 }
- ${ 'Threads must be from 0 to 256.' and 0 <= threads <= 256 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.receiver(symbol_rate=${symbol_rate}, sample_rate=${sample_rate},
        demodulator='${demodulator}', target_loss=${target_loss},
        constellations=${constellations}, offset_hz=${offset_hz},
        threads=${threads}, live=${live}, roll_off=${roll_off})
  callbacks:
  - _set_or_log('set_target_loss', ${target_loss})
  - _set_or_log('_set_constellations', ${constellations})

documentation: >-
  Finds a Transmitter's frames at any gain and polarization, and decodes their packets. Each frame's
  header states its modulation and coding (MODCOD), so the receiver needs only the sender's rates
  and roll-off.


  Symbol Rate: The sender's symbol rate in Hz.


  Sample Rate: The input's sample rate in Hz, from (1 + Roll-Off) to 100000 times the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Demodulator: Joint is the maximum-likelihood detector. Cascade decides the polarization state and
  then the phase.


  Target Loss: The packet loss rate that the feedback on the port "mode" aims at, from 1e-6 to 0.5.


  Own Constellations: If the sender uses constellations of its own, a list of the IDs of those 3D
  PMod Constellation blocks.


  Offset (Hz): The signal's frequency relative to the centre of the input's band, to within a
  quarter of the symbol rate. None searches the whole band.


  Threads: The number of threads that decode frames. 0 is one per core.


  Live: A live receiver that falls behind its input first gives each frame only one short attempt,
  and then skips frames. That makes a radio's overflows rarer. Skipped frames appear on no port.
  "Behind a radio" makes the block live if a source of gr-uhd, gr-iio or gr-soapy feeds it.


  Inputs "H" and "V": The samples from a radio, a recording or the Radio Channel.


  Output "pdus": Optional. Each packet that passed its CRC. Its metadata includes snr_db, cfo_hz,
  clock_ppm, channel, xpd_db, pdl_db, spread_db, evm, tracking_loss_db, position, mode, packing and
  code_rate.


  Output "mode": Optional. The best MODCOD for the measured channel. Connect it to the Transmitter's
  input "mode" for adaptive coding and modulation (ACM).


  Output "symbols": Optional. The metrics and up to 512 equalised symbols of each frame, for the QT
  GUI Poincaré Sphere.


  Output "frames": Optional. Every frame whose header was read, in the same form as on "pdus". A
  frame that failed its CRC has crc_ok false.

file_format: 1
