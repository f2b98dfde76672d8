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
  Charts three metrics of a link against the time of day: the throughput of the good packets, the
  fraction of frames that failed their CRC, and Es/N0.


  Span (s): The length of time that the charts show. The throughput and the failed fraction are
  averaged over a thirtieth of the span.


  Title: The display's heading.


  GUI Hint: The display's place in the window, as for any QT GUI block.


  Input "frames": Connect it to the port "frames" of a Receiver or a Synchronizer. For a
  Synchronizer, the throughput is in symbols.


  The monitor cannot see a frame that was skipped, or whose header was lost. An outage therefore
  shows as zero throughput, and as a gap in the other two charts.

file_format: 1
