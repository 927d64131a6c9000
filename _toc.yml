format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/running
  - caption: The method
    numbered: 1
    chapters:
      - file: book/old-faithful
      - file: book/from-scratch
      - file: book/purity
      - file: book/measures
      - file: book/properties
      - file: book/table-1
  - caption: The evidence
    numbered: 1
    chapters:
      - file: book/merging-steps
      - file: book/simulation-study
      - file: book/literature-designs
      - file: book/real-data
      - file: book/how-many-clusters
      - file: book/what-reproduces
  - caption: Going further
    numbered: 1
    chapters:
      - file: book/beyond-the-paper
      - file: book/against-peers
      - file: book/your-data
  - caption: In the classroom
    chapters:
      - file: book/design-a-measure
      - file: book/teaching
      - file: book/glossary
      - file: book/notation
  - caption: Reference
    chapters:
      - file: book/reference/install
      - file: book/reference/api
      - file: book/reference/parameters
      - file: book/reference/measures
      - file: book/reference/defaults
      - file: book/reference/widgets
      - file: book/reference/tables
      - file: book/reference/studies
      - file: book/reference/speed
      - file: book/reference/data
      - file: book/reference/publishing
      - file: book/reference/citing
      - file: book/reference/bibliography
