id: pmod3d_error_meter
label: Error Meter
flags: [python]

parameters:
- id: c
  label: Constellation
  dtype: raw
  default: constellation
  hide: part
- id: name
  label: Name
  dtype: string
  default: ''
  hide: ${ 'none' if name else 'part' }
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
- {label: BER, dtype: float, optional: true}
- {domain: message, id: figures, optional: true}

asserts:
- ${ 'Add one 3D PMod Constellation block, or give its ID as Constellation.' and hasattr(c, 'sphere_bits') }
- ${ 'Report Every must be 0 or more.' and report_every >= 0 }

templates:
  imports: from gnuradio import pmod3d
  make: pmod3d.error_meter(${c}, report_every=${report_every}, name=${name if name() else repr(id)})
  # Companion ties a callback to the variables that its text names.
  callbacks:
  - 'reset()  # ${reset_on}'
  - _set_or_log('set_constellation', ${getattr(c(), 'block_id', c)})

documentation: >-
  Compares sent and received labels. Behind a Synchronizer it follows the frames' index, so the
  sent labels may come from the sender's own splitter, or from a copy of its source with no
  throttle.


  After each Report Every symbols (0 is never), and when the stream ends, it publishes a
  dictionary of the totals so far: name (or else the block's id), ber, ser, sphere_ber, phase_ber,
  throughput in bits per symbol, symbols, symbol_errors, bit_errors, missed_symbols and
  skipped_symbols. The method figures() returns the same, and reset() starts again.


  The rates are NaN until a symbol is counted. A new Constellation starts the totals again, and
  the symbols that were under way are left out.


  BER has the BER so far after each 1000 symbols, for a QT GUI Number Sink.


  Reset On: variables, such as (snr_db, xpd_db). The totals start again when one of them changes.

file_format: 1
