id: pmod3d_transceiver
label: 3D PMod Transceiver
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
- id: reliable
  label: Reliable
  dtype: bool
  default: 'True'
- id: queue_bytes
  label: Queue (Bytes)
  dtype: int
  default: '131072'
  hide: part
- id: carries_ip
  label: Carries IP
  dtype: bool
  default: 'False'
  hide: part
- id: pilots
  label: Pilots
  dtype: enum
  default: sparse
  options: [sparse, dense]
  option_labels: [Sparse, Dense]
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
- {domain: message, id: pdus, optional: true}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}
- {domain: message, id: pdus, optional: true}
- {domain: message, id: frames, optional: true}
- {domain: message, id: symbols, optional: true}

asserts:
- ${ 'The Sample Rate must be 2 to 1024 times the Symbol Rate.' and symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 1024.01 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }
- ${ 'The Queue must have 65543 to 4194304 bytes.' and 65543 <= queue_bytes <= 4194304 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.transceiver(${symbol_rate}, ${sample_rate}, reliable=${reliable},
        queue_bytes=${queue_bytes}, pilots='${pilots}', offset_hz=${offset_hz},
        threads=${threads}, live=${live}, roll_off=${roll_off}, carries_ip=${carries_ip})

documentation: >-
  One station of a two-way link. Each PDU on "pdus" leaves the other station's "pdus" once, whole
  and in order, and each direction adapts its format to its channel. Unless it is Reliable, what
  is lost is not repeated. PDUs that meet a full queue are dropped, and counted in metrics().


  With Carries IP, the PDUs are IP packets and wait as in a router: the flows take turns, and one
  whose packets wait too long loses some of them.


  The outputs never pause, so a radio or a throttle must set their pace. "frames" and "symbols"
  are its receiver's. The link has no encryption or authentication.

file_format: 1
