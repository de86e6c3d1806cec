name: circwass
channels: [conda-forge]
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.15
  - pandas>=2.2
  - matplotlib>=3.9
  - pip
  - pip:
      - -e .[book,cluster,dev]
