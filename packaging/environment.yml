# What conda-forge has of kinscan's dependencies. docs/install.md says how to add the three that it lacks.
name: kinscan
channels: [conda-forge]
dependencies:
  - c-compiler
  - cxx-compiler
  - make
  - pkg-config
  - openblas
  - gsl
  - jansson
  - libzip
  - zlib
  - xxhash
  - libutf8proc
  # For the figures.
  - gnuplot
  # For the Python package and the tests.
  - python>=3.10
  - pip
  - numpy
  - cmocka
  - pytest
  - scipy
  - pandas
  - scikit-learn
