id: pmod3d_constellation
label: 3D PMod Constellation
flags: [show_id, python]

parameters:
- id: packing
  label: Packing
  dtype: enum
  default: paper
  options: [paper, optimized, coded, custom, points, file]
  option_labels: [Paper, Optimized, Coded, Own angles, Own points, From a file]
- id: L
  label: States (L)
  dtype: int
  default: '4'
  hide: ${ 'all' if packing in ('custom', 'points', 'file') else 'none' }
- id: N
  label: Phases (N)
  dtype: int
  default: '8'
  hide: ${ 'all' if packing == 'points' else 'none' }
- id: theta
  label: Theta (rad)
  dtype: real_vector
  default: '[0, 3.14159265]'
  hide: ${ 'none' if packing == 'custom' else 'all' }
- id: phi
  label: Phi (rad)
  dtype: real_vector
  default: '[0, 0]'
  hide: ${ 'none' if packing == 'custom' else 'all' }
- id: offsets
  label: Offsets (rad)
  dtype: raw
  default: None
  hide: ${ 'none' if packing == 'custom' else 'all' }
- id: points
  label: Points (H, V)
  dtype: raw
  default: '[[1, 0], [-1, 0], [0, 1], [0, -1]]'
  hide: ${ 'none' if packing == 'points' else 'all' }
- id: path
  label: File
  dtype: file_open
  default: ''
  hide: ${ 'none' if packing == 'file' else 'all' }
- id: labels
  label: Labels file
  dtype: file_open
  default: ''
  hide: ${ 'part' if packing == 'file' else 'all' }

value: ${ pmod3d._offer_constellation(globals(), id, pmod3d.constellation.from_angles(theta, phi, N, offsets) if packing == 'custom' else pmod3d.constellation.from_points(points) if packing == 'points' else pmod3d._constellation_from_file(path, N, labels) if packing == 'file' else pmod3d.constellation(L, N, packing)) }

asserts:
- ${ 'N must be a power of two from 1 to 128.' and N in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ 'The number of states must be a power of two from 2 to 256.' and (len(theta) if packing == 'custom' else L) in (2, 4, 8, 16, 32, 64, 128, 256) }
- ${ 'States times phases must be at most 256.' and (packing in ('points', 'file') or (len(theta) if packing == 'custom' else L) * N <= 256) }
- ${ 'Theta and Phi must have the same length.' and (packing != 'custom' or len(theta) == len(phi)) }
- ${ 'The coded packing has 4 to 64 states and 4 phases.' and (packing != 'coded' or (N == 4 and 4 <= L <= 64)) }

templates:
  imports: from gnuradio import pmod3d
  var_make: |-
    % if packing == 'custom':
    self.${id} = ${id} = pmod3d.constellation.from_angles(${theta}, ${phi}, ${N}, ${offsets})
    % elif packing == 'points':
    self.${id} = ${id} = pmod3d.constellation.from_points(${points})
    % elif packing == 'file':
    self.${id} = ${id} = pmod3d._constellation_from_file(${path}, ${N}, ${labels})
    % else:
    self.${id} = ${id} = pmod3d.constellation(${L}, ${N}, '${packing}')
    % endif
    % if id != 'constellation':
    pmod3d._offer_constellation(globals(), '${id}', ${id})
    % endif
  callbacks:
  - |-
    pmod3d._change_or_log('${id}', lambda: self.set_${id}(
    % if packing == 'custom':
        pmod3d.constellation.from_angles(${theta}, ${phi}, ${N}, ${offsets})))
    % elif packing == 'points':
        pmod3d.constellation.from_points(${points})))
    % elif packing == 'file':
        pmod3d._constellation_from_file(${path}, ${N}, ${labels})))
    % else:
        pmod3d.constellation(${L}, ${N}, '${packing}')))
    % endif

documentation: >-
  Defines a constellation of L polarization states times N phases, for the other blocks to use. If
  it is the flowgraph's only Constellation, they use it whatever its ID is. Otherwise, enter its ID
  in their field Constellation.


  Packing: Where the states lie on the Poincaré sphere, and which bits they carry. Paper is the
  paper's. Optimized is for use without a code. Coded is for use with a binary code, and has 4 to 64
  states and 4 phases. The other three choices define your own constellation.


  States (L), Phases (N): Powers of two, with L at least 2 and L x N at most 256.


  Theta (rad), Phi (rad): For Own angles, the states' angles in label order. Theta runs from 0 (H)
  to pi (V), and Phi is the azimuth.


  Offsets (rad): For Own angles, a phase rotation for each state, which applies to all N phases of
  that state. None is no rotation.


  Points (H, V): For Own points, a pair of complex numbers for each label. The points are scaled to
  unit mean energy.


  File: For From a file, a CSV file. The header h_re,h_im,v_re,v_im gives points, and N is then not
  used. The header theta,phi or theta,phi,offset or s1,s2,s3 gives states with N phases each.


  Labels file: An optional file of labels, if they are kept apart from the points.


  The fields may be variables, such as QT GUI Choosers for L and N. The blocks that use the
  constellation then follow while the flowgraph runs. An invalid value is logged, and changes
  nothing.

file_format: 1
