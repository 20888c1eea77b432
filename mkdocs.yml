site_name: tdesign
strict: true
site_dir: build/site
hooks: [docs/site_hooks.py]
exclude_docs: "*.py"
watch: [README.md]

theme:
  name: material
  font: false # The site asks no outside host for anything.
  features: [content.code.copy, navigation.sections]

nav:
  - Home: index.md
  - Watch and teach: [dashboard.md, teaching.md, notebook.md]
  - Get and use points: [choosing.md, catalogue.md, using.md, formats.md]
  - Check: [verifying.md, proof.md]
  - Look up: [computing.md, commands.md, reference.md, mathematics.md, performance.md, changelog.md]
  - Contribute: [architecture.md]

validation:
  omitted_files: warn
  anchors: warn

markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            preload_modules: [solver, viewer]
            heading_level: 2
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            filters: ["!^_"]
