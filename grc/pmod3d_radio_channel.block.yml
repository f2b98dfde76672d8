id: pmod3d_radio_channel
label: Radio Channel (samples)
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
- id: amplifier
  label: Amplifier
  dtype: raw
  default: None
  options: [None, "'rapp'", "'saleh'"]
  option_labels: [Linear, Rapp, Saleh]
  category: Amplifier
  hide: ${ 'part' if amplifier is None else 'none' }
- id: backoff_db
  label: Input Back-off (dB)
  dtype: real
  default: '6'
  category: Amplifier
  hide: ${ 'all' if amplifier is None else 'none' }
- id: smoothness
  label: Smoothness
  dtype: real
  default: '2'
  category: Amplifier
  hide: ${ 'part' if amplifier == 'rapp' else 'all' }
- id: rotation
  label: Rotation (rad)
  dtype: real
  default: '0'
  category: Path
  hide: ${ 'part' if rotation == 0 else 'none' }
- id: rotation_rate
  label: Rotation Rate (rad/symbol)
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
  category: Fading
  hide: ${ 'part' if rician_k_db == float('inf') else 'none' }
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '0'
  category: Fading
  hide: ${ 'all' if rician_k_db == float('inf') else 'part' if doppler_hz == 0 else 'none' }
- id: scatter_xpd_db
  label: Scatter XPD (dB)
  dtype: raw
  default: None
  category: Fading
  hide: ${ 'all' if rician_k_db == float('inf') else 'part' if scatter_xpd_db is None else 'none' }
- id: scatter_correlation
  label: Scatter Correlation
  dtype: real
  default: '0'
  category: Fading
  hide: ${ 'all' if scatter_xpd_db is None else 'part' if scatter_correlation == 0 else 'none' }
- id: shadowing_db
  label: Shadowing (dB)
  dtype: real
  default: '0'
  category: Fading
  hide: ${ 'part' if shadowing_db == 0 else 'none' }
- id: shadowing_seconds
  label: Shadowing Time (s)
  dtype: real
  default: '0.1'
  category: Fading
  hide: ${ 'part' if shadowing_seconds == 0.1 else 'none' }
- id: blocked_share
  label: Blocked Share
  dtype: real
  default: '0'
  category: Fading
  hide: ${ 'part' if blocked_share == 0 else 'none' }
- id: blocked_seconds
  label: Blocked Time (s)
  dtype: real
  default: '0.5'
  category: Fading
  hide: ${ 'part' if blocked_share > 0 else 'all' }
- id: blocked_loss_db
  label: Blocked Loss (dB)
  dtype: real
  default: '10'
  category: Fading
  hide: ${ 'part' if blocked_share > 0 else 'all' }
- id: blocked_shadowing_db
  label: Blocked Shadowing (dB)
  dtype: real
  default: '3'
  category: Fading
  hide: ${ 'part' if blocked_share > 0 else 'all' }
- id: trace
  label: Measured Trace
  dtype: file_open
  default: ''
  category: Fading
  hide: ${ 'none' if trace else 'part' }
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
  hide: ${ 'all' if echo_db == -float('inf') else 'part' if echo_delay == 1 else 'none' }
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
- id: pass_carrier_hz
  label: Carrier (Hz)
  dtype: real
  default: '0'
  category: Satellite
  hide: ${ 'part' if pass_carrier_hz == 0 else 'none' }
- id: pass_height_km
  label: Orbit Height (km)
  dtype: real
  default: '550'
  category: Satellite
  hide: ${ 'all' if pass_carrier_hz == 0 else 'none' }
- id: pass_elevation_deg
  label: Highest Elevation (deg)
  dtype: real
  default: '90'
  category: Satellite
  hide: ${ 'all' if pass_carrier_hz == 0 else 'none' }
- id: pass_start_s
  label: Start from Highest (s)
  dtype: raw
  default: None
  category: Satellite
  hide: ${ 'all' if pass_carrier_hz == 0 else 'part' if pass_start_s is None else 'none' }
- id: faraday_rad_per_s
  label: Faraday Rotation (rad/s)
  dtype: real
  default: '0'
  category: Satellite
  hide: ${ 'part' if faraday_rad_per_s == 0 else 'none' }
- id: linewidth_hz
  label: Linewidth (Hz)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if linewidth_hz == 0 else 'none' }
- id: branch_cfo_hz
  label: Offset of V (Hz)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if branch_cfo_hz == 0 else 'none' }
- id: branch_linewidth_hz
  label: Branch Linewidth (Hz)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if branch_linewidth_hz == 0 else 'none' }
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
- id: iq_gain_db
  label: IQ Gain (dB)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if iq_gain_db == 0 else 'none' }
- id: iq_phase
  label: IQ Phase (rad)
  dtype: real
  default: '0'
  category: Radios
  hide: ${ 'part' if iq_phase == 0 else 'none' }
- id: full_scale
  label: Full Scale
  dtype: raw
  default: None
  category: Radios
  hide: ${ 'part' if full_scale is None else 'none' }
- id: adc_bits
  label: Converter Bits
  dtype: int
  default: '0'
  category: Radios
  hide: ${ 'part' if adc_bits == 0 else 'none' }

inputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'The Sample Rate must be 2 to 1024 times the Symbol Rate.' and symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 1024.01 }
- ${ 'The XPD must be 0 dB or more.' and xpd_db >= 0 }
- ${ 'The PDL must be finite, and 0 dB or more.' and 0 <= pdl_db < float('inf') }
- ${ 'The Seed, the Delay and the Linewidth must be 0 or more.' and ((seed is None or seed >= 0) and delay >= 0 and linewidth_hz >= 0) }
- ${ 'The Mixing Matrix must be None, swap, random, or two rows of two numbers.' and (mixing is None or str(mixing) in ('none', 'swap', 'random') or [len(row) for row in mixing] == [2, 2]) }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.radio_channel(symbol_rate=${symbol_rate}, sample_rate=${sample_rate}, snr_db=${snr_db},
        xpd_db=${xpd_db}, pdl_db=${pdl_db}, seed=${seed}, amplifier=${amplifier},
        backoff_db=${backoff_db}, smoothness=${2 if amplifier() == 'saleh' else smoothness}, rotation=${rotation},
        rotation_rate=${rotation_rate}, mixing=${mixing}, rician_k_db=${rician_k_db},
        doppler_hz=${doppler_hz}, scatter_xpd_db=${scatter_xpd_db},
        scatter_correlation=${scatter_correlation}, shadowing_db=${shadowing_db},
        shadowing_seconds=${shadowing_seconds}, blocked_share=${blocked_share},
        blocked_seconds=${blocked_seconds}, blocked_loss_db=${blocked_loss_db},
        blocked_shadowing_db=${blocked_shadowing_db}, delay=${delay}, echo_db=${echo_db},
        echo_delay=${echo_delay}, skew=${skew}, clock_ppm=${clock_ppm}, cfo_hz=${cfo_hz},
        drift_hz_per_s=${drift_hz_per_s}, linewidth_hz=${linewidth_hz},
        faraday_rad_per_s=${faraday_rad_per_s}, pass_carrier_hz=${pass_carrier_hz},
        pass_height_km=${pass_height_km}, pass_elevation_deg=${pass_elevation_deg},
        pass_start_s=${pass_start_s},
        branch_cfo_hz=${branch_cfo_hz}, branch_linewidth_hz=${branch_linewidth_hz}, dc_db=${dc_db},
        gain_db=${gain_db}, iq_gain_db=${iq_gain_db}, iq_phase=${iq_phase},
        full_scale=${full_scale}, adc_bits=${adc_bits}, signal_power=${signal_power},
        trace=${trace} or None)
  callbacks:
  - _set_or_log('_set_rates', ${symbol_rate}, ${sample_rate})
  - _set_or_log('set_snr_db', ${snr_db})
  - _set_or_log('set_xpd_db', ${xpd_db})
  - _set_or_log('set_pdl_db', ${pdl_db})
  - _set_or_log('set_seed', ${seed})
  - _set_or_log('set_signal_power', ${signal_power})
  - _set_or_log('set_amplifier', ${amplifier})
  - _set_or_log('set_backoff_db', ${backoff_db})
  - _set_or_log('set_smoothness', ${smoothness})
  - _set_or_log('set_rotation', ${rotation})
  - _set_or_log('set_rotation_rate', ${rotation_rate})
  - _set_or_log('set_mixing', ${mixing})
  - _set_or_log('set_rician_k_db', ${rician_k_db})
  - _set_or_log('set_doppler_hz', ${doppler_hz})
  - _set_or_log('set_scatter_xpd_db', ${scatter_xpd_db})
  - _set_or_log('set_scatter_correlation', ${scatter_correlation})
  - _set_or_log('set_shadowing_db', ${shadowing_db})
  - _set_or_log('set_shadowing_seconds', ${shadowing_seconds})
  - _set_or_log('set_blocked_share', ${blocked_share})
  - _set_or_log('set_blocked_seconds', ${blocked_seconds})
  - _set_or_log('set_blocked_loss_db', ${blocked_loss_db})
  - _set_or_log('set_blocked_shadowing_db', ${blocked_shadowing_db})
  - _set_or_log('set_trace', ${trace} or None)
  - _set_or_log('set_delay', ${delay})
  - _set_or_log('set_echo_db', ${echo_db})
  - _set_or_log('set_echo_delay', ${echo_delay})
  - _set_or_log('set_skew', ${skew})
  - _set_or_log('set_clock_ppm', ${clock_ppm})
  - _set_or_log('set_cfo_hz', ${cfo_hz})
  - _set_or_log('set_drift_hz_per_s', ${drift_hz_per_s})
  - _set_or_log('set_faraday_rad_per_s', ${faraday_rad_per_s})
  - _set_or_log('set_pass_carrier_hz', ${pass_carrier_hz})
  - _set_or_log('set_pass_height_km', ${pass_height_km})
  - _set_or_log('set_pass_elevation_deg', ${pass_elevation_deg})
  - _set_or_log('set_pass_start_s', ${pass_start_s})
  - _set_or_log('set_linewidth_hz', ${linewidth_hz})
  - _set_or_log('set_branch_cfo_hz', ${branch_cfo_hz})
  - _set_or_log('set_branch_linewidth_hz', ${branch_linewidth_hz})
  - _set_or_log('set_dc_db', ${dc_db})
  - _set_or_log('set_gain_db', ${gain_db})
  - _set_or_log('set_iq_gain_db', ${iq_gain_db})
  - _set_or_log('set_iq_phase', ${iq_phase})
  - _set_or_log('set_full_scale', ${full_scale})
  - _set_or_log('set_adc_bits', ${adc_bits})

documentation: >-
  Models everything between two radios, for the pulse-shaped samples of a Framer or a Transmitter.
  For symbols at one sample per symbol, use the Dual-Pol Channel instead.


  The impairments act in this order: an amplifier on each of H and V, polarization rotation, XPD and
  PDL, fading and shadowing, a measured trace, mixing of H and V, delay, skew and an echo, clock and
  carrier errors, phase noise, noise, DC, gain, IQ imbalance, and the converter. Every field may
  change while the flowgraph runs. A value that is out of range is logged, and not applied.


  Inputs "H" and "V": The sent samples.


  Outputs "H" and "V": The received samples.


  On the tab General:


  Symbol Rate, Sample Rate: The sender's two rates, in Hz.


  Es/N0 (dB): The signal-to-noise ratio at the sender's level, so PDL and shadowing lower the ratio
  that arrives. float('inf') adds no noise.


  XPD (dB): The cross-polarization discrimination. float('inf') is no coupling between H and V.


  PDL (dB): The polarization-dependent loss, which attenuates V.


  Seed: The same seed gives the same output. None gives a new channel in each run.


  Signal Power: The sender's mean power per sample over H and V together, which Es/N0, DC and Input
  Back-off refer to. None is the level of the Transmitter, and 'measured' takes the level from the
  start of the input. If the input is over 6 dB stronger, the block logs an error and ends its
  stream.


  On the tab Amplifier:


  Amplifier: Rapp models a solid-state amplifier, and Saleh a travelling-wave tube.


  Input Back-off (dB): The input power that saturates an amplifier, over the mean power on one
  polarization.


  Smoothness: The parameter p of the Rapp model. A higher value gives a sharper knee.


  On the tab Path:


  Rotation (rad), Rotation Rate (rad/symbol): The polarization rotation at the start, and its increase per
  symbol.


  Mixing Matrix: Mixes H and V at the receiver. It is [[HH, HV], [VH, VV]], 'swap', 'random' for a
  random unitary matrix, or None.


  Delay (symbols): The delay of both H and V.


  Echo (dB), Echo Delay (symbols): The level of one echo relative to the direct path, and its delay.
  A level of -float('inf') is no echo.


  On the tab Fading:


  Rician K (dB): The power of the direct path over the scattered power. float('inf') is no fading.


  Doppler (Hz): The largest Doppler shift of the fading.


  Scatter XPD (dB): With None, the fading is common to H and V. With a number, all four entries of
  the matrix fade, and the scattered part has this cross-polar ratio.


  Scatter Correlation: The correlation between the fading of H and V at each end, from 0 to 1.


  Shadowing (dB), Shadowing Time (s): The standard deviation of the direct path's log-normal
  shadowing, and its correlation time.


  Blocked Share, Blocked Time (s): The fraction of the time in which the direct path is blocked, and
  the mean length of a blockage.


  Blocked Loss (dB), Blocked Shadowing (dB): The mean loss during a blockage, and its standard
  deviation.


  Measured Trace: The frames.csv of a measurement. Its channel is replayed after the fading, at a
  mean gain of 1.


  On the tab Radios:


  Skew (symbols): The inter-channel delay of V behind H.


  Clock (ppm): How much faster the receiver's sample clock runs than the sender's.


  Offset (Hz), Drift (Hz/s): The carrier frequency offset, and its rate of change.


  Linewidth (Hz): The linewidth of the phase noise that is common to H and V.


  Offset of V (Hz): The frequency of V's carrier minus that of H's.


  Branch Linewidth (Hz): The linewidth of the phase noise that H and V each have independently.


  DC (dB): The level of a DC offset relative to the signal. -float('inf') is none.


  Gain (dB): A gain on signal, noise and DC alike.


  IQ Gain (dB), IQ Phase (rad): The IQ imbalance, as the gain of Q over I and Q's error from
  quadrature.


  Full Scale: The level at which I and Q are clipped. None is no clipping, or 1 if Converter Bits is
  set.


  Converter Bits: The number of bits that I and Q are rounded to. 0 is no rounding.


  On the tab Satellite:


  Carrier (Hz): The carrier frequency, for the Doppler shift of a satellite that passes on a
  circular orbit. 0 is no satellite.


  Orbit Height (km), Highest Elevation (deg): The geometry of the pass.


  Start from Highest (s): The time at which the signal begins, relative to the moment of highest
  elevation. None begins as the satellite rises.


  Faraday Rotation (rad/s): A further polarization rotation, per second.

file_format: 1
