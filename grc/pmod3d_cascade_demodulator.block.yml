id: pmod3d_cascade_demodulator
label: Cascade Demodulator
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
- id: equalize
  label: Equalize
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: filter
  label: Filter
  dtype: enum
  default: mmse
  options: [mmse, zf]
  option_labels: [MMSE, ZF]
- id: noise_covariance
  label: Noise Covariance
  dtype: raw
  default: None
  hide: ${ 'part' if noise_covariance is None else 'none' }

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
- ${ 'The Noise Covariance must be None, or have two rows of two numbers.' and (noise_covariance is None or [len(row) for row in noise_covariance] == [2, 2]) }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.cascade_demodulator(${c}, channel=${channel}, equalize=${equalize},
        filter='${filter}', noise_covariance=${noise_covariance})
  callbacks:
  - _set_or_log('set_channel', ${channel})
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Decides each symbol in two steps: first the polarization state, from the Stokes vector, and then
  the phase, after a filter that combines H and V. With many states it is faster than the Joint
  Demodulator, but it makes more errors.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Channel Matrix: The channel that the detector assumes, as [[HH, HV], [VH, VV]], or None for the
  identity. pmod3d.channel_matrix(xpd_db, pdl_db) gives the paper's matrix. It may change while the
  flowgraph runs.


  Equalize: Yes decides the state after multiplying by the inverse of the Channel Matrix, which must
  exist. No decides it from the samples as received, as in the paper.


  Filter: The filter for the phase decision. MMSE differs from ZF (zero forcing) only if the Noise
  Covariance is not a multiple of the identity.


  Noise Covariance: The 2x2 covariance of the noise on H and V, as two rows of two numbers. None is
  white noise.


  Inputs "H" and "V": The received symbols, at one sample per symbol.


  Input "set": Optional. A dictionary or a pair with any of the keys channel, xpd_db, pdl_db and
  snr_db changes those settings while the flowgraph runs. The Dual-Pol Channel takes the same
  messages.


  Outputs "sphere" and "phase": The sphere label (0 to L - 1) and the phase label (0 to N - 1) of
  each symbol.


  Behind a Synchronizer, the block needs no channel or noise settings. It uses the noise covariance
  in each frame's tag instead.

file_format: 1
