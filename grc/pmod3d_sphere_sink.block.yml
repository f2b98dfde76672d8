id: pmod3d_sphere_sink
label: QT GUI Poincaré Sphere
flags: [python, need_qt_gui]

parameters:
- id: input
  label: Input
  dtype: enum
  default: messages
  options: [messages, streams, polarimeter]
  option_labels: [Receiver's symbols, H and V, H and V as a polarimeter]
- id: c
  label: Constellation
  dtype: raw
  default: None
  hide: ${ 'part' if input == 'streams' else 'all' }
# It is None where the field Constellation would be an error, in a flowgraph that has none.
- id: only_constellation
  dtype: raw
  default: globals().get('constellation')
  hide: all
- id: points
  label: Points
  dtype: int
  default: '2000'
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
- {label: H, dtype: complex, hide: "${ input == 'messages' }"}
- {label: V, dtype: complex, hide: "${ input == 'messages' }"}
- {domain: message, id: symbols, hide: "${ input != 'messages' }"}
- {domain: message, id: figures, optional: true}

asserts:
- ${ 'The Constellation must be None, or the ID of a 3D PMod Constellation block.' and (input != 'streams' or c is None or hasattr(c, 'sphere_bits')) }
- ${ 'Points must be from 1 to 50000.' and 1 <= points <= 50000 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.sphere_sink(${None if input != 'streams' else c if c() is not None else getattr(only_constellation(), 'block_id', 'constellation') if only_constellation() else None},
        points=${points}, title=${title})
    ${gui_hint() % ('self.%s.qwidget()' % id)}
  callbacks:
  - _set_or_log('set_constellation', ${None if input != 'streams' else c if c() is not None else getattr(only_constellation(), 'block_id', 'constellation') if only_constellation() else None})

documentation: >-
  Shows the newest symbols on the Poincaré sphere and the phase plane, over the ideal points and
  beside the link's figures. Drag to turn the sphere; a double click turns it back. It skips what
  it has no time to draw, and never holds the stream up.


  Input "H and V" takes one sample per symbol. It uses the flowgraph's only Constellation, unless
  you name another. If there is none, it is a polarimeter.


  A polarimeter takes any signal. It shows the tilt, the ellipticity and the degree of
  polarization of the newest Points samples. A positive ellipticity is left-handed.


  The port "figures" takes the messages of Error Meters, and a Synchronizer's "frames" and
  "status". The display says so if nothing has come for two seconds.

file_format: 1
