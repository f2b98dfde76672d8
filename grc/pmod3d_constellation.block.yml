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
  L polarization states times N phases. If it is the flowgraph's only Constellation, the other
  blocks use it whatever its id. Otherwise give them the id of the one that they should use.


  Its fields may be variables, such as choosers for L and N. The blocks that use it then follow
  while the flowgraph runs. A value that is refused is logged, and changes nothing.


  L and N are powers of two, with L at least 2 and L x N at most 256. The coded packing, made for
  use behind a binary code, has 4 to 64 states and four phases.


  Own angles are listed in label order. Theta runs from H (0) to V (pi), phi is the azimuth, and
  each offset turns the phases of one state.


  Own points are a pair of complex numbers for each label, and are scaled to unit mean energy. A
  file is CSV with the header h_re,h_im,v_re,v_im, or theta,phi[,offset] or s1,s2,s3 for N phases.
  A file of points does not use N. Labels file is for labels that are kept apart from the points.

file_format: 1
