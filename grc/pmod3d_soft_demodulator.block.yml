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
  Computes a log-likelihood ratio (LLR) for each bit. An LLR is positive if the bit is more likely
  1, as in gr-fec.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is.


  Es/N0 (dB): The signal-to-noise ratio that the LLRs assume.


  Channel Matrix: The channel that the detector assumes, as [[HH, HV], [VH, VV]], or None for the
  identity. pmod3d.channel_matrix(xpd_db, pdl_db) gives the paper's matrix. It may change while the
  flowgraph runs.


  Exact: Yes computes exact LLRs, which is much slower. No uses the max-log approximation.


  Inputs "H" and "V": The received symbols, at one sample per symbol.


  Input "set": Optional. A dictionary or a pair with any of the keys channel, xpd_db, pdl_db and
  snr_db changes those settings while the flowgraph runs. The Dual-Pol Channel takes the same
  messages.


  Output "LLR": One value for each bit of each symbol, sphere bits first. A sample that is NaN or
  infinite gives LLRs of 0.


  gr-fec's convolutional decoder clips its input at 2.7. Multiply the LLRs by 2 * 10 ** (-snr_db /
  10) before that decoder, as the example soft_fec does.


  Behind a Synchronizer, the block needs no channel or noise settings. It uses the noise covariance
  in each frame's tag instead.

file_format: 1
