id: pmod3d_error_meter
label: Error Meter
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part
- id: report_every
  label: Report Every
  dtype: int
  default: '100000'
- id: reset_on
  label: Reset On
  dtype: raw
  default: None
  hide: ${ 'part' if reset_on is None else 'none' }

inputs:
- {label: tx sphere, dtype: byte}
- {label: tx phase, dtype: byte}
- {label: rx sphere, dtype: byte}
- {label: rx phase, dtype: byte}

outputs:
- {domain: message, id: figures, optional: true}

asserts:
- ${ hasattr(c, 'sphere_bits') }
- ${ report_every >= 0 }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.error_meter(${c}, report_every=${report_every})
  # Companion ties a callback to the variables that its text names.
  callbacks:
  - 'reset()  # ${reset_on}'

documentation: |-
  Compares sent and received labels.

  After each Report Every symbols (0 is never) it publishes a dictionary of the totals so far:
  ber, ser, sphere_ber, phase_ber, throughput in bits a symbol, symbols, symbol_errors and
  bit_errors. The method figures() returns the same, and reset() starts again.

  Reset On: variables, such as (snr_db, xpd_db). The totals start again when one of them changes.

file_format: 1
