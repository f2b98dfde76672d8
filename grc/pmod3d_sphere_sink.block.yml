id: pmod3d_sphere_sink
label: QT GUI Poincaré Sphere
flags: [python, need_qt_gui]

parameters:
- id: input
  label: Input
  dtype: enum
  default: messages
  options: [messages, streams]
  option_labels: [Receiver's symbols, H and V]
  hide: part
- id: c
  label: Constellation
  dtype: raw
  default: None
  hide: ${ 'part' if input == 'streams' else 'all' }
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
- {label: H, dtype: complex, hide: "${ input != 'streams' }"}
- {label: V, dtype: complex, hide: "${ input != 'streams' }"}
- {domain: message, id: symbols, hide: "${ input == 'streams' }"}
- {domain: message, id: figures, optional: true}

asserts:
- ${ input != 'streams' or hasattr(c, 'sphere_bits') }
- ${ 1 <= points <= 50000 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.sphere_sink(${c if input == 'streams' else None}, points=${points}, title=${title})
    ${gui_hint() % ('self.%s.qwidget()' % id)}

documentation: |-
  Shows the newest symbols on the Poincaré sphere and the phase plane, over the ideal points and
  beside the link's figures. Drag to turn the sphere; a double click turns it back. It skips what
  it has no time to draw, and never holds the stream up.

  Input: the Receiver's "symbols" messages, or H and V at one sample a symbol, which need a
  Constellation. The port "figures" takes the Error Meter's messages.

file_format: 1
