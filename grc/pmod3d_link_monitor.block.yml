id: pmod3d_link_monitor
label: QT GUI Link Monitor
flags: [python, need_qt_gui]

parameters:
- id: seconds
  label: Span (s)
  dtype: real
  default: '30'
- id: title
  label: Title
  dtype: string
  default: ''
  hide: ${ 'none' if title else 'part' }
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- {domain: message, id: frames}

asserts:
- ${ 'The Span must be from 1 to a million seconds.' and 1 <= seconds <= 1e6 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.link_monitor(seconds=${seconds}, title=${title})
    ${gui_hint() % ('self.%s.qwidget()' % id)}

documentation: >-
  Charts a Receiver's or a Synchronizer's "frames" against the time of day: the throughput of the
  good packets, the share of frames that failed their CRC, and Es/N0. The first two are over a
  thirtieth of the span.


  A frame that was skipped, or whose header was lost, is not seen. So an outage shows as no
  throughput and a gap.

file_format: 1
