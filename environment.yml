# conda env create -f environment.yml && conda activate labkit && labkit start
name: labkit
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - ipykernel>=6.29
  - ipython>=8.24
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11,<0.12
  - numpy>=2.0
  - pillow>=10.3
  - psutil>=6.0
  - pytest>=8.2
  - scipy>=1.15
  - pip
  - pip:
      - --editable .
