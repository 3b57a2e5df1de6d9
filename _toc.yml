format: jb-book
root: book/index
parts:
  - caption: The papers
    numbered: 1
    chapters:
      - file: book/papers/kopcke
      - file: book/papers/fore
      - file: book/papers/shimizu
      - file: book/papers/lucas-zeldes
      - file: book/papers/lucas
  - caption: Reference
    chapters:
      - file: book/back/scorecard
      - file: book/back/bibliography
