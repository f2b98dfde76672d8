id: pmod3d_dual_pol_channel
label: Dual-Pol Channel (symbols)
flags: [python]

parameters:
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '20'
- id: xpd_db
  label: XPD (dB)
  dtype: real
  default: float('inf')
  hide: ${ 'part' if xpd_db == float('inf') else 'none' }
- id: pdl_db
  label: PDL (dB)
  dtype: real
  default: '0'
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: part
- id: signal_power
  label: Signal Power
  dtype: raw
  default: None
  hide: ${ 'part' if signal_power is None else 'none' }
- id: channel
  label: Channel Matrix
  dtype: raw
  default: None
  hide: ${ 'part' if channel is None else 'none' }
- id: rotation
  label: Rotation (rad)
  dtype: real
  default: '0'
  hide: ${ 'none' if rotation else 'part' }
- id: rotation_rate
  label: Rotation Rate (rad/symbol)
  dtype: real
  default: '0'
  hide: ${ 'none' if rotation_rate else 'part' }

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}
- {domain: message, id: set, optional: true}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'Es/N0 must be at least -300 dB.' and snr_db >= -300 }
- ${ 'The XPD must be 0 dB or more.' and xpd_db >= 0 }
- ${ 'The PDL must be finite, and 0 dB or more.' and 0 <= pdl_db < float('inf') }
- ${ 'The Seed must be None, or 0 or more.' and (seed is None or seed >= 0) }
- ${ 'The Channel Matrix must be None, or have two rows of two numbers.' and (channel is None or [len(row) for row in channel] == [2, 2]) }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.dual_pol_channel(snr_db=${snr_db}, xpd_db=${xpd_db}, pdl_db=${pdl_db}, seed=${seed},
        channel=${channel}, rotation=${rotation}, rotation_rate=${rotation_rate},
        signal_power=${signal_power})
  callbacks:
  - _set_or_log('set_snr_db', ${snr_db})
  - _set_or_log('set_xpd_db', ${xpd_db})
  - _set_or_log('set_pdl_db', ${pdl_db})
  - _set_or_log('set_channel', ${channel})
  - _set_or_log('set_rotation', ${rotation})
  - _set_or_log('set_rotation_rate', ${rotation_rate})

documentation: >-
  A memoryless channel for symbols at one sample per symbol, as the Modulator makes them. Behind a
  Framer or a Transmitter, use the Radio Channel instead.


  In this order, the block rotates the polarization, applies the Channel Matrix, applies the paper's
  PDL and XPD, and adds Gaussian noise.


  Es/N0 (dB): The Signal Power over the noise variance on each polarization. float('inf') adds no
  noise.


  XPD (dB): The cross-polarization discrimination. float('inf') is no coupling between H and V.


  PDL (dB): The polarization-dependent loss, which attenuates V.


  Seed: The same seed gives the same output. None gives new noise in each run.


  Signal Power: The mean energy of an input symbol over H and V together. None is 1. If the input is
  over 6 dB stronger while noise is added, the block logs an error and ends its stream.


  Channel Matrix: A 2x2 matrix [[HH, HV], [VH, VV]], or None for the identity.


  Rotation (rad): The polarization rotation of the first symbol.


  Rotation Rate (rad/symbol): The increase of that angle per symbol.


  Inputs "H" and "V": The sent symbols.


  Input "set": Optional. A dictionary or a pair with any of the keys channel, xpd_db, pdl_db and
  snr_db changes those settings while the flowgraph runs.


  Outputs "H" and "V": The received symbols.

file_format: 1
