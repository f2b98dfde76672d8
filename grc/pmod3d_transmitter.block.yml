id: pmod3d_transmitter
label: 3D PMod Transmitter
flags: [python]

parameters:
- id: mode
  label: Mode
  dtype: string
  default: 4x8
  hide: ${ 'none' if for_snr is None and c is None else 'all' }
- id: packing
  label: Packing
  dtype: string
  default: paper
  options: [paper, optimized, coded]
  hide: ${ 'none' if for_snr is None and c is None and scheme == '3d-pmod' else 'all' }
- id: code_rate
  label: Code Rate
  dtype: string
  default: 3/4
  options: [1/4, 1/3, 2/5, 1/2, 3/5, 2/3, 3/4, 4/5, 5/6, 9/10, none]
  hide: ${ 'none' if for_snr is None else 'all' }
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: samp_rate / 2
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: roll_off
  label: Roll-Off
  dtype: real
  default: '0.35'
  hide: ${ 'part' if roll_off == 0.35 else 'none' }
- id: continuous
  label: Continuous
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: pilots
  label: Pilots
  dtype: string
  default: auto
  options: [auto, dense, sparse]
  hide: ${ 'part' if pilots == 'auto' else 'none' }
- id: for_snr
  label: For SNR (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if for_snr is None else 'none' }
- id: scheme
  label: Scheme
  dtype: string
  default: 3d-pmod
  options: [3d-pmod, dual-qam, dual-qam-spaced, dual-psk, single-qam, single-psk, lam, 2d-pmod-psk,
    2d-pmod-qam, rings]
  hide: ${ 'part' if scheme == '3d-pmod' else 'none' }
- id: c
  label: Own Constellation
  dtype: raw
  default: None
  hide: ${ 'part' if c is None else 'none' }

inputs:
- {label: bytes, dtype: byte, optional: true}
- {domain: message, id: pdus, optional: true}
- {domain: message, id: mode, optional: true}

outputs:
- {label: H, dtype: complex}
- {label: V, dtype: complex}

asserts:
- ${ 'The Sample Rate must be 2 to 1024 times the Symbol Rate.' and symbol_rate > 0 and 1.99999 <= sample_rate / symbol_rate <= 1024.01 }
- ${ 'The Mode must be LxN, with powers of two, L from 2 and at most 256 points.' and mode in ['%dx%d' % (2**l, 2**n) for l in range(1, 9) for n in range(9 - l)] }
- ${ 'The coded packing has the modes 4x4, 8x4, 16x4, 32x4 and 64x4.' and (packing != 'coded' or mode in ('4x4', '8x4', '16x4', '32x4', '64x4')) }
- ${ 'For SNR cannot take another Scheme or an Own Constellation.' and (for_snr is None or (c is None and scheme == '3d-pmod')) }
- ${ 'An Own Constellation cannot take another Scheme.' and (c is None or scheme == '3d-pmod') }
- ${ 'The Roll-Off must be from 0.05 to 0.35.' and 0.05 <= roll_off <= 0.35 }

templates:
  imports: from gnuradio import pmod3d
  make: |-
    pmod3d.transmitter(
    % if c() is not None:
        mode=${c},
    % elif for_snr() is None:
        mode=${mode},
    % endif
    % if for_snr() is None and c() is None and scheme() == '3d-pmod':
        packing=${packing},
    % endif
    % if for_snr() is None:
        code_rate=${code_rate},
    % endif
        scheme=${scheme},
        symbol_rate=${symbol_rate}, sample_rate=${sample_rate}, continuous=${continuous},
        pilots=${pilots}, for_snr=${for_snr}, roll_off=${roll_off})
  callbacks:
  - _set_or_log('set_mode', ${mode if str(c) == 'None' else c})
  - _set_or_log('set_scheme', ${scheme})
  - _set_or_log('set_packing', ${packing})
  - _set_or_log('set_code_rate', ${code_rate})
  - _set_or_log('set_pilots', ${pilots})
  - _set_or_log('set_for_snr', ${for_snr})

documentation: >-
  Encodes packets of 1 to 16384 bytes, and sends each as a pulse-shaped frame.


  Mode: L polarization states times N phases, written LxN.


  Packing: Where the states of 3D PMod lie, and which bits they carry. The coded packing needs the
  least SNR, and has the modes 4x4, 8x4, 16x4, 32x4 and 64x4.


  Code Rate: The rate of the LDPC code, or none for no code. You can type any rate from 1/4 to 9/10
  in steps of 1/120.


  Symbol Rate, Sample Rate: The rates in Hz. The sample rate is 2 to 1024 times the symbol rate.


  Roll-Off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends of the link
  need the same value.


  Continuous: With No, each frame is a burst from a tx_sob tag to a tx_eob tag, with the packet's
  tx_time if it has one. With Yes, there are no such tags, and zeros fill the gaps between frames.


  Pilots: dense is one pilot in 16 symbols, which follows a fast channel, and sparse is one in 80.
  auto is dense if frame version 1 can carry the packet, and sparse otherwise.


  For SNR (dB): An Es/N0, or None. With a number, the block chooses the fastest mode, packing and
  code rate that lose at most 1% of the packets at that Es/N0. It cannot be combined with another
  Scheme or an Own Constellation.


  Scheme: 3d-pmod, or another modulation with L x N points to compare it with.


  Own Constellation: The ID of a 3D PMod Constellation block, which replaces the Mode and the
  Packing, or None. List the same block in the Receiver's Own Constellations.


  Input "bytes": Optional. Packets as a stream, with a packet_len tag on the first byte of each.
  This input holds back a source that is faster than the radio.


  Input "pdus": Optional. Packets as PDUs. The keys scheme, mode, packing, code_rate, pilots and
  for_snr in a PDU's metadata set the modulation and coding of that packet.


  Input "mode": Optional. A message with any of those keys applies to all later packets. Connect the
  Receiver's output "mode" here for adaptive coding and modulation (ACM).


  Outputs "H" and "V": The samples for the radio. With 3D PMod at the default Roll-Off, I and Q stay
  under 0.7.

file_format: 1
