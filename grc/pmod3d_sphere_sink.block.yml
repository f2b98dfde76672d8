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
  Shows the newest symbols on the Poincaré sphere and on the phase plane, with the ideal points and
  the link's metrics. Drag to rotate the sphere, and double-click to reset the view. The display
  skips what it has no time to draw, so it never slows the stream.


  Input: "Receiver's symbols" takes messages from a Receiver. "H and V" takes streams at one sample
  per symbol. "H and V as a polarimeter" takes any signal, and shows its tilt, its ellipticity and
  its degree of polarization. A positive ellipticity is left-handed.


  Constellation: For the Input "H and V", the ID of the 3D PMod Constellation block that gives the
  ideal points. None uses the flowgraph's only Constellation. If the flowgraph has none, the display
  is a polarimeter.


  Points: The number of newest symbols that are shown, from 1 to 50000. The polarimeter measures
  over this many samples.


  Title: The display's heading.


  GUI Hint: The display's place in the window, as for any QT GUI block.


  Inputs "H" and "V": The symbols or samples, for the two Inputs that take streams.


  Input "symbols": Connect it to the port "symbols" of a Receiver.


  Input "figures": Optional. It takes the reports of Error Meters, and a Synchronizer's "frames" and
  "status".


  The display shows a notice if nothing has arrived for two seconds.

file_format: 1
