site_name: hydrocore
theme:
  name: readthedocs
  highlightjs: false # it would come from another host
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [tools/shared_arguments.py]
            docstring_style: numpy
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            inherited_members: true
            filters: public
            separate_signature: true
            show_source: false
            show_bases: false
            show_root_toc_entry: false
nav:
  - Installing: index.md
  - Start:
      - Tutorial: tutorial.md
      - Choosing: choosing.md
      - conventions.md
      - cautions.md
  - Data:
      - labelled-data.md
      - times.md
      - saving.md
      - files.md
      - command-line.md
  - Methods:
      - distributions.md
      - fitting.md
      - intervals.md
      - own-distributions.md
      - frequency.md
      - bayes.md
      - changing-climate.md
      - bulletin17c.md
      - regional.md
      - drought.md
      - rainfall.md
      - flows.md
      - statistics.md
      - time-series.md
      - trends.md
      - regression.md
      - calibration.md
  - Project:
      - validation.md
      - coverage.md
      - performance.md
      - architecture.md
  - API reference:
      - reference/hydrocore.md
      - reference/sample.md
      - reference/frequency.md
      - reference/bayes.md
      - reference/regional.md
      - reference/drought.md
      - reference/rainfall.md
      - reference/flows.md
      - reference/timeseries.md
      - reference/trend.md
      - reference/significance.md
      - reference/regression.md
      - reference/calibration.md
      - reference/montecarlo.md
      - reference/io.md
      - reference/plot.md
