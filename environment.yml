# All that gr-pmod3d needs from conda-forge. Where the system has no suitable GNU Radio, ./run
# makes this environment by itself. By hand: conda env create --file environment.yml
name: pmod3d
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gnuradio-core=3.10.12
  - gnuradio-grc
  - gnuradio-qtgui
  # Later builds of Qwt are for Qt 6, and make GNU Radio's Qt 5 displays abort.
  - qwt=6.3.0=*_0
  - gnuradio-uhd
  # To build the module. GNU Radio pins the ABI of pybind11 that its own bindings have.
  - cxx-compiler
  - c-compiler
  - cmake
  - ninja
  - pkg-config
  - libboost-devel
  - libhwy>=1.0
  - pybind11
  - pybind11-abi
  # To run it.
  - matplotlib-base
  - pysoundfile
  - scipy
  - tqdm
  - pip
