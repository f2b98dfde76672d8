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
  Measures bit and symbol error rates by comparing sent labels with received labels.


  Constellation: The ID of a 3D PMod Constellation block. The default uses the flowgraph's only one,
  whatever its ID is. A new constellation resets the totals, and the symbols that were in transit
  are not counted.


  Name: A name that each report carries. If it is empty, the block's ID is used.


  Report Every: The number of symbols between two reports. With 0, the only report comes at the end
  of the stream.


  Reset On: Variables, such as (snr_db, xpd_db). The totals are reset whenever one of them changes.


  Inputs "tx sphere" and "tx phase": The sent labels. Behind a Synchronizer, the meter aligns the
  streams by each frame's index. The sent labels may then come from the sender's own Bit Splitter,
  or from a copy of its source with no throttle.


  Inputs "rx sphere" and "rx phase": The received labels, from a demodulator.


  Output "BER": Optional. The bit error rate so far, after every 1000 symbols, for a QT GUI Number
  Sink.


  Output "figures": Optional. Each report is a dictionary of the totals so far: name, ber, ser,
  sphere_ber, phase_ber, throughput (in bits per symbol), symbols, symbol_errors, bit_errors,
  missed_symbols and skipped_symbols. The rates are NaN until a symbol is counted. A last report
  comes when the stream ends.


  The method figures() returns the same dictionary, and reset() sets the totals to zero.

file_format: 1
