id: pmod3d_joint_demodulator
label: Joint Demodulator
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part
- id: channel
  label: Channel Matrix
  dtype: raw
  default: None
  hide: ${ 'part' if channel is None else 'none' }

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}
- {domain: message, id: set, optional: true}

outputs:
- {label: sphere, dtype: byte}
- {label: phase, dtype: byte}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }
- ${ 'The Channel Matrix must be None, or have two rows of two numbers.' and (channel is None or [len(row) for row in channel] == [2, 2]) }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.joint_demodulator(${c}, channel=${channel})
  callbacks:
  - _set_or_log('set_channel', ${channel})
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Decides each symbol's state and phase together, by maximum likelihood. For each received y it
  chooses the symbol x that minimises |y - Hx|, which is exact for any channel matrix H.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Channel Matrix: The channel that the detector assumes, as [[HH, HV], [VH, VV]], or None for the
  identity. pmod3d.channel_matrix(xpd_db, pdl_db) gives the paper's matrix. It may change while the
  flowgraph runs.


  Inputs "H" and "V": The received symbols, at one sample per symbol.


  Input "set": Optional. A dictionary or a pair with any of the keys channel, xpd_db, pdl_db and
  snr_db changes those settings while the flowgraph runs. The Dual-Pol Channel takes the same
  messages.


  Outputs "sphere" and "phase": The sphere label (0 to L - 1) and the phase label (0 to N - 1) of
  each symbol.


  Behind a Synchronizer, the block needs no channel or noise settings. It uses the noise covariance
  in each frame's tag instead.

file_format: 1
