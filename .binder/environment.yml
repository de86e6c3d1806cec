# Binder needs an exact version of Python. It then runs postBuild, which installs the rest.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
