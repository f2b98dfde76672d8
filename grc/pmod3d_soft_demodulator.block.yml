id: pmod3d_soft_demodulator
label: Soft Demodulator
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '15'
- id: channel
  label: Channel Matrix
  dtype: raw
  default: None
  hide: ${ 'part' if channel is None else 'none' }
- id: exact
  label: Exact
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}
- {domain: message, id: set, optional: true}

outputs:
- {label: LLR, dtype: float}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }
- ${ 'Es/N0 must be finite, and at least -300 dB.' and -300 <= snr_db < float('inf') }
- ${ 'The Channel Matrix must be None, or have two rows of two numbers.' and (channel is None or [len(row) for row in channel] == [2, 2]) }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.soft_demodulator(${c}, snr_db=${snr_db}, channel=${channel}, exact=${exact})
  callbacks:
  - _set_or_log('set_snr_db', ${snr_db})
  - _set_or_log('set_channel', ${channel})
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Gives one LLR for each bit, sphere bits first, positive for 1 as in gr-fec. They are max-log
  unless Exact is chosen, which is much slower. A sample that is not finite gives zeros.


  gr-fec's convolutional decoder clips its input at 2.7, so multiply by 2 * 10 ** (-snr_db / 10)
  before it, as the example soft_fec does.


  Channel Matrix: H as [[HH, HV], [VH, VV]], or None for the identity.
  pmod3d.channel_matrix(xpd_db, pdl_db) gives the paper's. It may change while running, also by a
  message on "set": a dictionary or pair with the keys channel, xpd_db, pdl_db and snr_db, as the
  channel block takes it.


  Behind a Synchronizer it needs no settings: it goes by the noise that each frame's tag states.

file_format: 1
