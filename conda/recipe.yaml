# From the checkout: rattler-build build --recipe conda --channel conda-forge
context:
  version: 2.0.0

package:
  name: gnuradio-pmod3d
  version: ${{ version }}

source:
  path: ..

build:
  script:
    - cmake -S . -B conda-build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=$PREFIX
      -DCMAKE_INSTALL_LIBDIR=lib -DPython_EXECUTABLE=$PYTHON
    - cmake --build conda-build --parallel $CPU_COUNT
    - cmake --install conda-build

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - fmt
    - gmp
    - gnuradio-core 3.10.*
    - libboost-devel
    - libhwy
    - pybind11
    # That of GNU Radio's own bindings, which gnuradio-core pins.
    - pybind11-abi
    - python
    - spdlog
    - volk
  run:
    - matplotlib-base
    - numpy
    - pysoundfile
    - python
    - scipy
    - tqdm

tests:
  - script:
      - pmod3d loopback
      - pmod3d ber --snr 10 --plot ber.png

about:
  summary: 3D Polarized Modulation for GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
