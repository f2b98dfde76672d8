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
  Finds frames at any gain and polarization, and decodes them. It needs only the rates. If the
  sender has a constellation of its own, list that Constellation block's id in Own Constellations.


  "pdus" carries each packet that passed its CRC, with snr_db, cfo_hz, clock_ppm, channel, xpd_db,
  pdl_db, spread_db, evm, tracking_loss_db, position, mode, packing and code_rate. "frames" also
  carries those that failed, with crc_ok false.


  "mode" carries the best format for the channel: connect it to the transmitter for rate
  adaptation, which aims to lose the share of packets in Target Loss. "symbols" carries the
  figures and equalised symbols of every frame, for the sphere sink.


  Offset is where the signal lies in the band, to within a quarter of the symbol rate. None
  searches the whole band.


  Threads of 0 is one for each core. A Live receiver that falls behind first gives each frame one
  short attempt, and then skips frames, which appear on no port. That makes overflows rarer.

file_format: 1
