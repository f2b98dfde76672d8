id: pmod3d_radio_channel
label: Radio Channel
flags: [python]

parameters:
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: 500e3
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '20'
- id: xpd_db
  label: XPD (dB)
  dtype: real
  default: float('inf')
- id: pdl_db
  label: PDL (dB)
  dtype: real
  default: '0'
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: rotation
  label: Rotation (rad)
  dtype: real
  default: '0'
  category: Path
  hide: ${ 'part' if rotation == 0 else 'none' }
- id: rotation_rate
  label: Turning (rad/symbol)
  dtype: real
  default: '0'
  category: Path
  hide: ${ 'part' if rotation_rate == 0 else 'none' }
- id: mixing
  label: Mixing Matrix
  dtype: raw
  default: None
  category: Path
  hide: ${ 'part' if mixing is None else 'none' }
- id: rician_k_db
  label: Rician K (dB)
  dtype: real
  default: float('inf')
  category: Path
  hide: ${ 'part' if rician_k_db == float('inf') else 'none' }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '0'
  category: Path
  hide: ${ 'part' if doppler_hz == 0 else 'none' }
- id: delay
  label: Delay (symbols)
  dtype: real
  default: '0'
  category: Path
  hide: ${ 'part' if delay == 0 else 'none' }
- id: echo_db
  label: Echo (dB)
  dtype: real
  default: -float('inf')
  category: Path
  hide: ${ 'part' if echo_db == -float('inf') else 'none' }
- id: echo_delay
  label: Echo Delay (symbols)
  dtype: real
  default: '1'
  category: Path
  hide: ${ 'part' if echo_delay == 1 else 'none' }
- id: skew
  label: Skew (symbols)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if skew == 0 else 'none' }
- id: clock_ppm
  label: Clock (ppm)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if clock_ppm == 0 else 'none' }
- id: cfo_hz
  label: Offset (Hz)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if cfo_hz == 0 else 'none' }
- id: drift_hz_per_s
  label: Drift (Hz/s)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if drift_hz_per_s == 0 else 'none' }
- id: linewidth_hz
  label: Linewidth (Hz)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if linewidth_hz == 0 else 'none' }
- id: dc_db
  label: DC (dB)
  dtype: real
  default: -float('inf')
  category: Radios
  hide: ${ 'part' if dc_db == -float('inf') else 'none' }
- id: gain_db
  label: Gain (dB)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if gain_db == 0 else 'none' }

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 32.0001 }
- ${ xpd_db >= 0 }
- ${ 0 <= pdl_db < float('inf') }
- ${ seed >= 0 and delay >= 0 and linewidth_hz >= 0 }
- ${ mixing is None or str(mixing) in ('swap', 'random') or [len(row) for row in mixing] == [2, 2] }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.radio_channel(symbol_rate=${symbol_rate}, sample_rate=${sample_rate},
        snr_db=${snr_db}, xpd_db=${xpd_db}, pdl_db=${pdl_db}, seed=${seed},
        rotation=${rotation}, rotation_rate=${rotation_rate}, mixing=${mixing},
        rician_k_db=${rician_k_db}, doppler_hz=${doppler_hz}, delay=${delay},
        echo_db=${echo_db}, echo_delay=${echo_delay}, skew=${skew}, clock_ppm=${clock_ppm},
        cfo_hz=${cfo_hz}, drift_hz_per_s=${drift_hz_per_s}, linewidth_hz=${linewidth_hz},
        dc_db=${dc_db}, gain_db=${gain_db})
  callbacks:
  - set_snr_db(${snr_db})
  - set_xpd_db(${xpd_db})
  - set_pdl_db(${pdl_db})

documentation: |-
  All that lies between two radios, for the transmitter's signal: XPD and PDL, mixing of H and V,
  fading, delay, skew and an echo, clock and carrier errors, phase noise, noise, DC and gain.

  Es/N0 and DC refer to the level at which the transmitter sends. Es/N0, XPD and PDL may change
  while running. Mixing Matrix is [[HH, HV], [VH, VV]],
  'swap', 'random' or None.

file_format: 1
