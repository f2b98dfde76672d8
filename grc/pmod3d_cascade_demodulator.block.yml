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
  Decides the polarization state from the Stokes vector, then the phase behind a filter. With many
  states it is faster than the Joint Demodulator. It makes more errors.


  Equalize: undo H before the Stokes decision, which needs an H that can be inverted. The paper
  does not. MMSE differs from ZF only when the 2x2 noise covariance is no multiple of the
  identity.


  Channel Matrix: H as [[HH, HV], [VH, VV]], or None for the identity.
  pmod3d.channel_matrix(xpd_db, pdl_db) gives the paper's. It may change while running, also by a
  message on "set": a dictionary or pair with the keys channel, xpd_db, pdl_db and snr_db, as the
  channel block takes it.


  Behind a Synchronizer it needs no settings: it goes by the noise that each frame's tag states.

file_format: 1
