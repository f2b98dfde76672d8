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
  One station of a full-duplex link to another Transceiver. Each direction adapts its modulation and
  coding to its channel. The link has no encryption or authentication.


  Symbol Rate, Sample Rate: The rates of both directions, in Hz. The sample rate is 2 to 1024 times
  the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Reliable: If True, lost packets are sent again, so each PDU reaches the other station once, whole
  and in order. If False, what is lost is not repeated.


  Queue (Bytes): The limit on the PDUs that wait to be sent. A PDU that meets a full queue is
  dropped, and counted in the method metrics().


  Carries IP: If True, the PDUs are IP packets and are queued as in a router. The flows take turns,
  and a flow whose packets wait too long loses some of them.


  Pilots: Dense is one pilot in 16 symbols, and Sparse is one in 80. Dense pilots follow phase noise
  and fast fading better.


  Offset (Hz): The signal's frequency relative to the centre of the input's band, to within a
  quarter of the symbol rate. None searches the whole band.


  Threads: The number of threads that decode frames. 0 is one per core.


  Live: A live receiver that falls behind its input skips frames. "Behind a radio" makes the block
  live if a source of gr-uhd, gr-iio or gr-soapy feeds it.


  Inputs "H" and "V": The received samples.


  Input "pdus": Optional. The PDUs to send, of up to 65535 bytes each.


  Outputs "H" and "V": The samples to send. They never pause, so a radio or a throttle must set
  their pace.


  Output "pdus": Optional. The PDUs from the other station.


  Output "frames": Optional. The metrics of every received frame, for the Link Monitor or the Figure
  Log.


  Output "symbols": Optional. The equalised symbols of each received frame, for the QT GUI Poincaré
  Sphere.

file_format: 1
