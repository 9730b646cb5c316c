# For conda: `conda env create -f environment.yml` in a clone. pip installs what pyproject.toml lists.
name: refnb
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --editable .
