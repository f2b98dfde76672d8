id: pmod3d_usrp_source
label: Dual-Pol USRP Source
flags: [python, throttle]

parameters:
- id: args
  label: Device Address
  dtype: string
  default: ''
- id: freq
  label: Frequency (Hz)
  dtype: real
- id: sample_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
- id: gain
  label: Gain (dB or %)
  dtype: raw
  default: None
- id: lo_offset
  label: LO Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if lo_offset else 'part' }
- id: symbol_rate
  label: Symbol Rate
  dtype: raw
  default: None
  hide: ${ 'none' if lo_offset else 'part' }
- id: roll_off
  label: Roll-Off
  dtype: real
  default: '0.35'
  hide: ${ 'none' if lo_offset else 'part' }
- id: antenna_h
  label: Antenna H
  dtype: string
  default: ''
  hide: ${ 'none' if antenna_h else 'part' }
- id: antenna_v
  label: Antenna V
  dtype: string
  default: ''
  hide: ${ 'none' if antenna_v else 'part' }
- id: subdev
  label: Subdev
  dtype: string
  default: ''
  hide: ${ 'none' if subdev else 'part' }
- id: clock_source
  label: Clock Source
  dtype: string
  default: ''
  options: ['', internal, external, gpsdo]
  option_labels: [Default, Internal, External, GPSDO]
  hide: ${ 'none' if clock_source else 'part' }
- id: time_source
  label: Time Source
  dtype: string
  default: ''
  options: ['', internal, external, gpsdo]
  option_labels: [Default, Internal, External, GPSDO]
  hide: ${ 'none' if time_source else 'part' }

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'Set the Frequency to one that you are licensed for.' and freq >= 0 }
- ${ 'The Sample Rate must be above 0.' and sample_rate > 0 }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: |-
    import sys
    from gnuradio import pmod3d
  make: |-
    pmod3d.usrp_source(${args},
        ${freq} or sys.exit("Set the USRP's frequency first: there is no default."),
        ${sample_rate}, gain=${gain},
        antenna=(${antenna_h}, ${antenna_v}), subdev=${subdev}, lo_offset=${lo_offset},
        clock_source=${clock_source}, time_source=${time_source},
        symbol_rate=${symbol_rate}, roll_off=${roll_off})
  callbacks:
  - _set_or_log('set_freq', ${freq})
  - _set_or_log('set_gain', ${gain})

documentation: >-
  Receives H and V on the two channels of one USRP, which are tuned and started at the same instant.


  Device Address: UHD's address of the radio, such as type=b200.


  Frequency (Hz): The centre frequency of both channels. It has no default.


  Sample Rate (Hz): The sample rate of each channel.


  Gain (dB or %): A gain in dB, or a share of the radio's range such as '60%'. Give one value, or
  [H, V]. None is the middle of the range.


  LO Offset (Hz): How far from the Frequency the local oscillator is tuned, which moves its leakage
  away from the signal.


  Symbol Rate, Roll-Off: The signal's symbol rate in Hz, and its pulse's roll-off. They serve only
  to check that the signal fits beside the LO Offset.


  Antenna H, Antenna V: The antenna port of each channel, by UHD's name. Leave them empty for the
  default.


  Subdev: UHD's subdevice specification. If it is empty, the block picks both channels of a B210,
  X310 or N310.


  Clock Source, Time Source: The radio's frequency reference and time reference.


  Outputs "H" and "V": The received samples. An rx_time tag marks the first sample after an
  overflow.


  A setting that the radio does not support stops the start with a message. While the flowgraph
  runs, such a setting is logged and not applied.

file_format: 1
