# conda env create -f envs/environment.yaml, then `pip install --no-deps -e .` in it; see docs/runs.md.
# The requirements are those of pyproject.toml; a test keeps them equal.
name: quarteropt
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11
  - pip
  - babel>=2.17
  - charset-normalizer>=3.4
  - jinja2>=3.1
  - matplotlib>=3.10
  - netcdf4>=1.7
  - numba>=0.68,<0.69
  - numpy>=2.2
  - openpyxl>=3.1
  - pandas>=2.2
  - pydantic>=2.11
  - pygments>=2.18
  - pyyaml>=6
  - requests>=2.32
  - scipy>=1.15
  - xarray>=2025.1
  - xlrd>=2
  - pip:
      - demandlib==0.2.2
      - highspy>=1.16
      - holidays>=0.100
      - linopy>=0.10,<0.11
      - pvlib>=0.16
      - pygfunction>=2.3
      - snakemake>=9.27,<9.28
      - snakemake-executor-plugin-slurm>=2.8,<2.9
