format: jb-book
root: book/00-welcome
parts:
  - caption: In brief
    chapters:
      - file: book/00a-twenty-minutes
  - caption: The problem
    chapters:
      - file: book/01-why-reconfigure
      - file: book/02-converter
      - file: book/03-power-flow
      - file: book/04-recovery-problem
  - caption: The method
    chapters:
      - file: book/05-simplify-and-code
      - file: book/06-particle-swarms
      - file: book/07-levy-flights
      - file: book/08-hpso
  - caption: The evidence
    chapters:
      - file: book/09-before-and-after
      - file: book/10-rivals
      - file: book/11-what-each-part-buys
  - caption: Beyond the paper
    chapters:
      - file: book/12-large-feeders
      - file: book/13-real-restoration
      - file: book/14-uncertainty
      - file: book/15-your-own-feeder
      - file: book/15a-your-own-study
  - caption: The hardware
    chapters:
      - file: book/16-the-fault
      - file: book/17-what-makes-it-dc
  - caption: Back matter
    chapters:
      - file: book/assignments
      - file: book/appendix
      - file: book/references
  - caption: Manual
    chapters:
      - file: docs/usage
      - file: docs/api
      - file: docs/formats
      - file: docs/restoration
      - file: docs/large-feeders
      - file: docs/performance
      - file: docs/teaching
  - caption: For contributors
    chapters:
      - file: docs/contributing
      - file: docs/figures
      - file: docs/widgets
      - file: docs/exercises
      - file: docs/publishing
